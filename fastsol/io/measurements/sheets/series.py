"""One series of measurements, read down the rows of a table."""

import itertools
import math
import re
from functools import cached_property
from operator import itemgetter
from typing import Any

import numpy as np

from fastsol.analysis.measures import concentration, henry
from fastsol.analysis.measures.concentration import UNCLEAR, Measure
from fastsol.errors import InputError
from fastsol.io.measurements.choices import Choices, measure_for, settled, unit_of
from fastsol.io.measurements.records import Records
from fastsol.io.measurements.sheets import columns, numbers, remarks, uncertainty
from fastsol.io.measurements.sheets.cells import Cell, Row
from fastsol.io.measurements.sheets.columns import Layout
from fastsol.io.measurements.sheets.numbers import Number
from fastsol.io.measurements.sheets.sections import filled
from fastsol.io.measurements.sheets.workbook import WHOLE
from fastsol.io.measurements.stated_units import condition_conversion, is_unit
from fastsol.substances.common import fold
from fastsol.wording import argument

_DITTO = ('"', "''", "〃", "″", "”", "ditto", "do.")
_SUMMARY = re.compile(
    r"(?i)(grand |sub)?(totals?|sum(me)?|mean|average|avg|mittelwert|median|min(imum)?|max(imum)?|st\.? ?d(ev)?)\W*"
)
_HOTTEST = 5000.0
_SHARES = {WHOLE: 1.0, "%": 1e-2, "ppm": 1e-6, "ppb": 1e-9}
_MEASURED = ("x", "uncertainty", "other", "gas_fraction", "density")  # never written once for a block
_BULK = 8  # rows; fewer are quicker one by one


class _LeftOutError(Exception):
    """A row that gives no point, and why."""


def cell_of(row: Row, index: int) -> Cell:
    return row.cells[index] if index < len(row.cells) else ""


def cells_of(rows: list[Row], index: int) -> list[Cell]:
    try:
        return list(map(itemgetter(index), map(itemgetter(1), rows)))  # twice as fast as a loop
    except IndexError:
        return [cell_of(row, index) for row in rows]


def _written_once(cells: list[Cell]) -> bool:
    """Whether a column's gaps stand for the value above them, and not for values that are missing."""
    if {"", *_DITTO}.isdisjoint(cells):
        return False
    written = [cell for cell in cells if cell != "" and cell not in _DITTO]
    repeats = any(first == second for first, second in itertools.pairwise(written))
    return len(cells) - len(written) >= len(cells) * (0.5 if repeats else 0.25)


class Series:
    """Reads one layout down a section, keeping what is written once for a block of rows."""

    def __init__(self, layout: Layout, rows: list[Row], choices: Choices, decimal: str | None, records: Records):
        self.layout, self.choices, self.decimal, self.records = layout, choices, decimal, records
        self.stated: dict[str, float] = {}
        self.doubts: dict[str, str] = {}  # of what is stated, to report if it comes to be used
        self.system: dict[str, str] = {}
        self.above: dict[str, Cell] = {}
        self.places = layout.places | {f"amount {index}": index for index in layout.amounts}
        self.heading = remarks.settings(layout.headers[layout.places["x"]].text)
        self.found: list[dict[str, Any]] = []  # the rows that were read, in runs, by column
        carried = {role: index for role, index in self.places.items() if role not in _MEASURED}
        self.carried = {role for role, index in carried.items() if _written_once(cells_of(rows, index))}
        # Among several amounts, or in a column that starts empty, a gap means that there is none.
        for role in self.carried - {"T", "P", "solute", "solvent", "phase"}:
            if len(layout.amounts) > 1 or cell_of(rows[0], self.places[role]) == "":
                self.carried.discard(role)
        if "T" in self.carried or "T" not in carried:  # an isotherm's pressures are all written out
            self.carried.discard("P")
        self.filters = {
            columns.find_column(layout.headers, name, "where"): want for name, want in choices.where.items()
        }

    def state(self, found: dict[str, remarks.Setting], line: int) -> None:
        for role, (digits, unit, certain) in found.items():
            number = numbers.parse(digits.replace(",", "."), ".") if role == "T" else self._number(digits, line)
            if number and (certain or role not in self.choices.values):
                factor, offset = condition_conversion(unit, role)
                self.stated[role] = number.value * factor + offset
                self.doubts.pop(role, None)
                if certain:
                    self.above.pop(role, None)
                else:
                    self.doubts[role] = f"{role} = {digits} {unit} is taken from the text in line {line}; check that"

    def read_text(self, row: Row, divides: bool, after_data: bool) -> None:
        """A title, a heading or a comment. `divides` says that the file may hold several systems."""
        text = row.text
        self.state(conditions := remarks.conditions(text), row.line)
        named = remarks.system(text) if divides else {}
        if "solute" in self.system and after_data and not (named or conditions or row.comment):
            named = {"solute": text}  # as likely a substance of the user's own as a remark
            self.system["unknown"] = f"the rows below {text!r} are labelled so; make it a comment if it names no solute"
        elif named:
            self.system.pop("unknown", None)
        self.system |= named

    def _number(self, cell: Cell, line: int) -> Number | None:
        try:
            return numbers.parse(cell, self.decimal)
        except numbers.AmbiguousDecimalError:
            raise InputError(
                f"line {line}: in {cell!r} the mark may be decimal or may group thousands; pass {argument('decimal')}"
                ' as "," or "."'
            ) from None

    def _carry(self, row: Row) -> dict[str, Cell]:
        cells = {role: cell_of(row, index) for role, index in self.places.items()}
        for role, cell in cells.items():
            if cell in _DITTO or (cell == "" and role in self.carried):
                cells[role] = self.above.get(role, "")
            self.above[role] = cells[role]
        return cells

    def _condition(self, role: str, cell: Cell, line: int) -> float | None:
        if cell == "":
            if role in self.layout.places and role not in self.carried:
                return self.choices.values.get(role)
            if role in self.doubts:
                self.records.doubts[self.doubts[role]] = None
            return self.stated.get(role, self.choices.values.get(role))
        number = self._number(cell, line)
        if number is None or (number.unit and not is_unit(number.unit, role)):
            raise _LeftOutError(f"whose {role} is not a number")
        unit = number.unit or unit_of(self.layout.headers[self.layout.places[role]], role, self.choices)
        factor, offset = condition_conversion(unit, role)
        value = number.value * factor + offset
        if not 0 < value < math.inf:
            raise _LeftOutError(f"whose {role} is not positive")
        if role == "T" and value > _HOTTEST:
            raise InputError(
                f"line {line}: {cell!r} would be {value:g} K; check it, or pass {argument('decimal')} or"
                f" {argument('T_unit')}"
            )
        return value

    @cached_property
    def measure(self) -> Any:
        return measure_for(self.layout.headers[self.places["x"]], "H" if self.layout.henry else "x", self.choices)

    def _measure_in_cell(self, unit: str) -> Any:
        """A bare share, such as %, is of whatever kind of fraction the header or the user names."""
        if self.layout.henry:
            return henry.parse(unit[:100])
        if unit in _SHARES:
            header = self.layout.headers[self.places["x"]]
            symbolic = header.role == "x" and header.measure is None and "x" not in self.choices.units
            kind = Measure() if symbolic else self.measure
            if kind.top == kind.bottom and not kind.base:
                return kind._replace(size=_SHARES[unit], unit=unit)
        found = concentration.parse(unit[:100]) if len(unit) > 1 or unit == "M" else None
        if found and found.of == UNCLEAR and "x" in self.choices.units and self.measure[:2] == found[:2]:
            found = found._replace(of=self.measure.of)
        return found and settled(found, f"the unit {unit!r}")

    def _spread(self, stated: Any, in_percent: bool, value: Any, measure: Any) -> Any:
        header = self.layout.headers[self.places["uncertainty"]]
        if uncertainty.is_expanded(header):
            self.records.conversions[f"the standard uncertainty as half the expanded {header.text!r}"] = None
        return uncertainty.standard(stated, in_percent, header, value, measure)

    def _value(self, cells: dict[str, Cell], line: int) -> tuple[float, float, Any]:
        number = self._number(cells["x"], line)
        unit = number and (number.unit or numbers.plain(str(cells.get("unit", ""))))
        if number is None or not (measure := self._measure_in_cell(unit) if unit else self.measure):
            raise _LeftOutError("without a value of x" if cells["x"] == "" else "whose x is not a number")
        if number.uncertainty is not None:
            return number.value, number.uncertainty, measure
        stated = self._number(cells.get("uncertainty", ""), line)
        if stated and stated.unit == WHOLE:
            stated = Number(100 * stated.value, None, "%")
        spread = self._spread(stated.value, stated.unit == "%", number.value, measure) if stated else math.nan
        return number.value, spread, measure

    def _further(self, role: str, cell: Cell, line: int) -> Any:
        """A name, or a number in its header's unit."""
        if role in columns.LABELS:
            return numbers.plain(str(cell or self.system.get(role, "")))
        number = self._number(cell, line)
        measure = self.layout.headers[self.places[role]].measure
        if number and number.unit in (WHOLE, "%") and measure:
            return number.value * (0.01 if number.unit == "%" else 1.0) / measure.size
        return number.value if number and not number.unit else math.nan

    def _wanted(self, row: Row) -> bool:
        def same(cell: Cell, want: object) -> bool:
            number = numbers.parse(cell, self.decimal or ".") if isinstance(want, int | float) else None
            return (
                number.value == want
                if number
                else fold(f"{cell:g}" if isinstance(cell, float) else cell) == fold(str(want))
            )

        wants = {index: want if isinstance(want, list | tuple) else [want] for index, want in self.filters.items()}
        return all(any(same(cell_of(row, index), one) for one in want) for index, want in wants.items())

    def _reading(self, row: Row) -> dict[str, Any] | None:
        """None for a row that only opens a block, belongs to another series, or is not asked for."""
        if any(map(numbers.is_number, row.cells[len(self.layout.headers) :])):
            raise _LeftOutError("with more cells than the header, as from unquoted decimal commas")
        if _SUMMARY.fullmatch(str(filled(row)[0])):
            raise _LeftOutError("with a total or a mean of other rows")
        own = {role: cell_of(row, index) for role, index in self.places.items()}
        cells = self._carry(row)
        opens_block = own["x"] == "" and (own.get("P", "") == "" or "P" in self.carried)
        if opens_block and self.carried & {role for role, cell in own.items() if cell != ""}:
            return None
        if not self._wanted(row) or all(own.get(role, "") == "" for role in ("T", "P", "x")):
            return None
        value, spread, measure = self._value(cells, row.line)
        T, P = (self._condition(role, cells.get(role, ""), row.line) for role in ("T", "P"))
        if T is None and "T" not in self.layout.places:
            example = argument("T", '"35 degC"')
            raise InputError(f"no column or heading gives the temperature; pass {argument('T_column')}, or {example}")
        if T is None and "T" in self.carried:
            raise InputError(
                f"line {row.line}: the temperature is written once for a block, but not on its first row, so it is not"
                " clear where blocks begin; write it on each block's first row"
            )
        if T is None:
            raise _LeftOutError("without a temperature")
        if "unknown" in self.system:
            self.records.doubts[self.system["unknown"]] = None
        further = {role: self._further(role, cells.get(role, ""), row.line) for role in self._further_roles}
        return {
            "T": T,
            "P": math.nan if P is None else P,
            "value": value,
            "spread": spread,
            "measure": measure,
        } | further

    @cached_property
    def _further_roles(self) -> list[str]:
        return [*dict.fromkeys(["solute", "solvent", *self.places]).keys() - {"T", "P", "x", "uncertainty", "unit"}]

    def _read_row(self, row: Row) -> dict[str, Any] | None:
        self.state(self.heading, row.line)
        try:
            reading = self._reading(row)
        except _LeftOutError as reason:
            self.records.leave_out(str(reason), row.line)
            return None
        if reading:
            self.found.append({name: [value] for name, value in reading.items()} | {"row": [row]})
        return reading

    def _in_bulk(self, rows: list[Row]) -> tuple[dict[str, Any], np.ndarray]:
        """Every column at once, and the rows that need no more than that: each cell is plain, and none is amiss."""
        found: dict[str, Any] = {}
        plain = np.array([len(row[1]) for row in rows]) <= len(self.layout.headers)
        if 0 not in (self.places.get(role) for role in ("T", "P", "x")):
            first = cells_of(rows, 0)
            summaries = {cell for cell in set(first) if cell == "" or _SUMMARY.fullmatch(str(cell))}
            plain &= [cell not in summaries for cell in first]
        for role, index in self.places.items():
            cells = cells_of(rows, index)
            if role in columns.LABELS:
                names = {cell: "" if cell in _DITTO else numbers.plain(str(cell)) for cell in set(cells)}
                found[role] = np.array([names[cell] for cell in cells], object)
                plain &= found[role] != ""
                continue
            found[role] = values = numbers.column(cells, self.decimal)
            if role in ("T", "P") and not np.isnan(values).all():
                factor, offset = condition_conversion(unit_of(self.layout.headers[index], role, self.choices), role)
                found[role] = values = values * factor + offset
                plain &= (values > 0) & (values < (_HOTTEST if role == "T" else math.inf))
            elif role in ("T", "P", "x") or role in self.carried:
                plain &= np.isfinite(values)
            elif not np.isfinite(values).all():
                plain &= np.isfinite(values) | [cell == "" for cell in cells]
        return found, plain

    def read_data(self, rows: list[Row]) -> None:
        """Consecutive rows of data. A plain run's first and last go one by one, and so set and leave the context."""
        in_bulk = len(rows) >= _BULK and not self.filters and "unit" not in self.places
        bulk, plain = self._in_bulk(rows) if in_bulk else ({}, np.zeros(len(rows), bool))
        edges = np.flatnonzero(np.diff(plain, prepend=not plain[0], append=not plain[-1])).tolist()
        for start, end in itertools.pairwise(edges):
            first = self._read_row(rows[start])
            if first and plain[start] and end - start >= _BULK:
                inner, count = slice(start + 1, end - 1), end - start - 2
                run = {name: bulk[name][inner] if name in bulk else [value] * count for name, value in first.items()}
                run |= {"value": bulk["x"][inner], "row": rows[inner]}
                if "uncertainty" in bulk:
                    run["spread"] = self._spread(bulk["uncertainty"][inner], False, run["value"], self.measure)
                self.found.append(run)
                start = end - 2
            for row in rows[start + 1 : end]:
                self._read_row(row)

    def by_column(self) -> dict[str, list[Any]]:
        """All that was read."""
        found: dict[str, list[Any]] = {}
        for run in self.found:
            for name, part in run.items():
                found.setdefault(name, []).extend(part.tolist() if isinstance(part, np.ndarray) else part)
        return found
