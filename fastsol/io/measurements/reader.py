"""`read_measurements`: any supported file to one Dataset."""

import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from fastsol.analysis.selection import select_system, systems_in
from fastsol.errors import InputError, unknown, warn
from fastsol.io import text
from fastsol.io.measurements import cells, sections, table, thermoml
from fastsol.io.measurements.columns import Choices
from fastsol.io.measurements.records import Records
from fastsol.physical_constants import STANDARD_PRESSURE
from fastsol.quantities import PRESSURE, SI_UNITS, TEMPERATURE, Quantity, X
from fastsol.units import to_si

_UNCERTAINTY = Quantity("x_uncertainty", "1", "standard uncertainty of x")


def _read_workbook(content: bytes, sheet: str | None, choices: Choices) -> Records:
    sheets = cells.workbook_rows(content)
    if sheet is not None and sheet not in sheets:
        raise unknown("sheet", sheet, sheets)
    rows = {name: rows for name, rows in sheets.items() if sheet in (None, name)}
    tables = {name: found for name in rows if (found := sections.find_sections(rows[name], choices))}
    if len(tables) > 1:
        raise InputError(f"several sheets hold measurements: {', '.join(map(repr, tables))}; pass sheet=")
    if not tables:
        raise sections.no_table([row for each in rows.values() for row in each])
    return table.read_sections(next(iter(tables.values())), choices, "row {}".format)


def _read(content: bytes, sheet: str | None, encoding: str | None, separator: str | None, choices: Choices) -> Records:
    if content.startswith(b"PK\x03\x04"):
        return _read_workbook(content, sheet, choices)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old .xls workbook, or one with a password; save it as xlsx or CSV")
    decoded = text.decode(content, encoding)
    if re.match(r"\s*<[?!A-Za-z]", decoded):
        return thermoml.read(decoded.lstrip())
    rows = cells.text_rows(decoded, separator)
    found = sections.find_sections(rows, choices)
    if not found:
        raise sections.no_table(rows)
    return table.read_sections(found, choices, "line {}".format)


def _dataset(records: Records) -> xr.Dataset:
    T, P, x, uncertainty, solute, solvent = zip(*records.points, strict=True)
    columns = {TEMPERATURE: T, PRESSURE: P, X: x} | ({_UNCERTAINTY: uncertainty} if any(uncertainty) else {})
    variables = {q.name: ("point", np.array(values, float), q.attributes) for q, values in columns.items()}
    for role, labels in (("solute", solute), ("solvent", solvent)):
        if any(labels):
            variables[role] = ("point", np.array(labels, object), {"long_name": role})
    return xr.Dataset(variables)


def _fill_pressure(data: xr.Dataset, records: Records, P: float | None) -> xr.Dataset:
    """A system with no pressure at all is at 1 atm, as solids in liquids are; a gap among pressures is a gap."""
    pressures = data["P"].values
    missing = np.isnan(pressures)
    if P is not None:
        pressures[missing] = P
    elif missing.any():
        systems = np.array(systems_in(data, distinct=False))
        ambient = ~np.isin(systems, systems[~missing & ~(np.abs(pressures / STANDARD_PRESSURE - 1) < 0.05)])
        pressures[missing & ambient] = STANDARD_PRESSURE
        if (missing & ambient).any():
            warn(f"{np.sum(missing & ambient)} rows give no pressure, so 1 atm is taken; pass P= for another")
        for T in data["T"].values[missing & ~ambient]:
            records.leave_out("without a pressure", f"at {T:g} K")
    return data.isel(point=~np.isnan(pressures))


def read_measurements(
    path: str | os.PathLike[str],
    *,
    solute: str | Sequence[str] | None = None,
    solvent: str | Sequence[str] | None = None,
    where: Mapping[str, Any] | None = None,
    T_column: str | int | None = None,
    P_column: str | int | None = None,
    x_column: str | int | None = None,
    uncertainty_column: str | int | None = None,
    T_unit: str | None = None,
    P_unit: str | None = None,
    x_unit: str | float | None = None,
    T: Any = None,
    P: Any = None,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
) -> xr.Dataset:
    """`T` (K), `P` (Pa) and `x` along `point`, from a CSV, TSV, xlsx or ThermoML file of at most 20 MB.

    `x_uncertainty`, `solute` and `solvent` come too where the file has them. Rows left out are counted in a warning
    and in the attributes. What is ambiguous raises an error that names the argument to settle it:

    solute, solvent, where   keep the rows of one system, or those whose columns hold these values
    T_column, ...            a column by its header, or by its number counting from 1
    T_unit, P_unit, x_unit   the unit of a column; for x "mole fraction", "mol%", "ppm" or a factor such as 1e-4
    T, P                     the value for rows that give none
    """

    def given(**arguments: Any) -> dict[str, Any]:
        return {name: value for name, value in arguments.items() if value is not None}

    if decimal not in (None, ".", ","):
        raise InputError(f'decimal must be "." or ",", not {decimal!r}')
    values = {name: to_si(value, SI_UNITS[name], name) for name, value in given(T=T, P=P).items()}
    if not all(isinstance(value, float) and 0 < value < np.inf for value in values.values()):
        raise InputError("T and P each take one positive value; to name a column, use T_column or P_column")
    columns = given(T=T_column, P=P_column, x=x_column, uncertainty=uncertainty_column)
    choices = Choices(columns, given(T=T_unit, P=P_unit, x=x_unit), values, dict(where or {}), decimal)
    content = text.read_bytes(path)
    try:
        records = _read(content, sheet, encoding, separator, choices)
        if not records.points:
            raise InputError(f"no row gives a measurement{' with these `where`' * bool(where)}. {records.report()}")
        data = select_system(_dataset(records), solute, solvent)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    data = _fill_pressure(data, records, values.get("P"))
    for doubt in list(records.doubts)[:5]:
        warn(f"{path}: {doubt}")
    if records.left_out:
        warn(f"{path}: {records.left_out_count} rows left out: {records.report()}")
    if len(systems := systems_in(data)) > 1 and not (solute and (solvent or "solvent" not in data)):
        listed = ", ".join(systems[:4]) + ", ..." * (len(systems) > 4)
        warn(f"{path} holds {len(systems)} systems ({listed}); pass solute= and solvent= to keep one")
    return data.assign_attrs(
        file=os.path.basename(path), rows_left_out=records.left_out_count, left_out=records.report()
    )
