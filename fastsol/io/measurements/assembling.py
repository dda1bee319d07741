"""The readings of a file as one Dataset."""

import re
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fastsol.analysis.selection import means, rows_of
from fastsol.errors import InputError, warn
from fastsol.io.measurements import converting, phases
from fastsol.io.measurements.choices import Choices
from fastsol.io.measurements.records import AMOUNT, GAS, KEPT, Records
from fastsol.physical_constants import STANDARD_PRESSURE
from fastsol.quantities import HENRY, PRESSURE, TEMPERATURE, X_OTHER, Quantity, X
from fastsol.substances.mixture import Mixture
from fastsol.wording import argument, either

_QUANTITIES = (
    *(TEMPERATURE, PRESSURE, X, HENRY, X_OTHER),
    Quantity("x_uncertainty", "1", "standard uncertainty of x"),
    Quantity("H_uncertainty", "Pa", "standard uncertainty of H"),
    Quantity("partial_pressure", "Pa", "partial pressure of the solute"),
    Quantity("salinity", "g/kg", "practical salinity"),
    Quantity("gas_fraction", "1", "mole fraction of the solute in the dry gas"),
)
_PROVENANCE = re.compile(r"(?i)source|ref(erence)?s?\.?|doi|authors?|series|flag")
_COUNTING = re.compile(r"(?i)id|no\.?|#|n|nr\.?|index|point|row|column 1")


def _fill_pressure(frame: pd.DataFrame, records: Records, P: float | None) -> pd.DataFrame:
    """A system with no pressure at all is at 1 atm, as solids in liquids are; a gap among pressures is a gap."""
    missing = frame["P"].isna()
    if P is not None or not missing.any():
        return frame.assign(P=frame["P"].fillna(P or 0.0))
    compressed = (frame["P"] / STANDARD_PRESSURE - 1).abs() >= 0.05
    ambient = missing & ~compressed.groupby([frame["solute"], frame["solvent"]]).transform("any")
    if ambient.any():
        warn(f"{ambient.sum()} rows give no pressure, so 1 atm is taken; pass {argument('P')} for another")
    return records.without(
        frame.assign(P=frame["P"].mask(ambient, STANDARD_PRESSURE)), missing & ~ambient, "without a pressure"
    )


def _with_balance(frame: pd.DataFrame, choices: Choices) -> pd.DataFrame:
    """A solvent that is known by the amount of one part alone needs the name of the rest."""
    labels = [name.removeprefix(AMOUNT) for name in frame if name.startswith(AMOUNT) and frame[name].notna().any()]
    if not labels or (frame["solvent"] != "").all():
        return frame
    named = choices.system.get("solvent")
    candidates = [named.balance, *(part.substance for part in named.parts)] if isinstance(named, Mixture) else [named]
    rest = [one for one in candidates if one is not None and not any(means(label, one) for label in labels)]
    if named is not None and not rest:
        balance = [label for label in labels if means(label, named)]
        total = frame[[AMOUNT + label for label in labels]].sum(axis=1)
        if len(balance) == 1 and len(labels) > 1 and np.allclose(total, 1, atol=0.01):  # every part is listed
            return _with_balance(frame.drop(columns=AMOUNT + balance[0]), choices)
    if named is None and all(getattr(measure, "is_mole_fraction", False) for measure in frame["measure"]):
        return frame  # nothing has to be converted
    if len(rest) != 1 or isinstance(rest[0], list | tuple):
        raise InputError(
            f"the solvent is a mixture of {' and '.join(labels)} with something else; name that with"
            f" {argument('solvent')}"
        )
    return frame.assign(solvent=frame["solvent"].replace("", getattr(rest[0], "name", rest[0])))


def _separating(frame: pd.DataFrame) -> list[str]:
    """The unused columns that differ between rows of one system, T and P."""
    kept = [name for name in frame if name.startswith(KEPT) and not _COUNTING.fullmatch(name.removeprefix(KEPT))]
    known = [
        "solute",
        "solvent",
        "T",
        "P",
        *(name for name in frame if name.startswith((AMOUNT, "salinity", "gas_fr"))),
    ]
    repeated = frame[frame.duplicated(known, keep=False)] if kept else frame[:0]
    states = len(repeated.drop_duplicates(known))
    return [name for name in kept if len(repeated) and len(repeated.drop_duplicates([*known, name])) > states]


def _dataset(frame: pd.DataFrame, records: Records) -> xr.Dataset:
    frame, variables = frame.rename(columns={"other": "x_other"}), dict[str, Any]()
    for quantity in _QUANTITIES:
        if quantity.name in frame and frame[quantity.name].notna().any():
            variables[quantity.name] = ("point", frame[quantity.name].to_numpy(float, copy=True), quantity.attributes)
    for name in ("solute", "solvent", "phase"):
        if (frame[name] != "").any():
            variables[name] = ("point", frame[name].to_numpy(object, copy=True), {"long_name": name})
    for label, basis in records.bases.items():
        if AMOUNT + label in frame and frame[AMOUNT + label].notna().any():
            attributes = Mixture(None, (), basis).quantity(label).attributes | {"basis": basis}  # type: ignore[arg-type]
            variables[label] = ("point", frame[AMOUNT + label].to_numpy(float, copy=True), attributes)
    separating = _separating(frame)
    for name in [name for name in frame if name.startswith(KEPT)]:
        header, cited = name.removeprefix(KEPT), _PROVENANCE.fullmatch(name.removeprefix(KEPT))
        if cited or name in separating:
            column = frame[name]
            values = (
                column.to_numpy(float, copy=True)
                if column.dtype.kind == "f"
                else column.fillna("").astype(str).to_numpy(object)
            )
            reserved = header in variables or header in ("point", "phase", "solute", "solvent")
            variables[f"column {header}" if reserved else header] = (
                "point",
                values,
                {"long_name": header} | ({} if cited else {"separates": 1}),
            )
            if not cited:
                where = argument("where", either(f"{{{header!r}: ...}}", f"'{header}=...'"))
                records.doubts[
                    f"the column {header!r} is not understood, but tells apart rows of one T and P; if they are"
                    f" different systems, keep one with {where}"
                ] = None
    data = xr.Dataset(variables)
    if frame["reversible"].all() and "solute" in data:
        data["solute"].attrs["reversible"] = 1
    return data


def assemble(records: Records, choices: Choices) -> xr.Dataset:
    def require_rows(count: int) -> None:
        if not count:
            raise InputError(
                f"no row gives a measurement{' with these `where`' * bool(choices.where)}. {records.report()}"
            )

    require_rows(sum(map(len, records.frames)))
    frame = _with_balance(pd.concat(records.frames, ignore_index=True), choices)
    amounts = {name.removeprefix(AMOUNT): frame[name].to_numpy() for name in frame if name.startswith(AMOUNT)}
    labels = {role: frame[role].to_numpy(object) for role in ("solute", "solvent") if (frame[role] != "").any()}
    found = rows_of(
        labels, amounts, frame["reversible"].to_numpy(), choices.system.get("solute"), choices.system.get("solvent")
    )
    frame = frame.assign(**({"solute": "", "solvent": ""} | found.labels) if found else {})
    if found and found.turned.any():
        sizes = np.array([measure.size for measure in frame["measure"]])
        frame = frame.assign(
            value=frame["value"].mask(found.turned, 1 / sizes - frame["value"]),
            other=frame["other"].mask(found.turned, 1 - frame["other"]),
        )
    frame = phases.join(converting.convert(frame[found.kept] if found else frame, choices, records), records)
    frame = _fill_pressure(frame, records, choices.values.get("P")) if "x" in frame else frame
    require_rows(len(frame))
    if (frame["phase"] == GAS).any():
        records.doubts["some systems have no liquid in the file, so their x is the gas's; see the variable `phase`"] = (
            None
        )
    return _dataset(frame, records)
