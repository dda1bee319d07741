"""The measurements in a sheet's rows."""

import itertools
import re
from collections.abc import Iterable

from fastsol.errors import InputError
from fastsol.io.measurements.choices import Choices
from fastsol.io.measurements.records import Records
from fastsol.io.measurements.sheets import columns, framing, numbers, remarks
from fastsol.io.measurements.sheets.cells import Cell, Row
from fastsol.io.measurements.sheets.columns import Layout
from fastsol.io.measurements.sheets.sections import Section, filled, is_data
from fastsol.io.measurements.sheets.series import Series, cell_of, cells_of
from fastsol.wording import argument

Runs = list[tuple[bool, list[Row]]]  # consecutive rows, and whether they are data


def _runs(section: Section) -> Runs:
    """In a table set out with spaces, an indented row that is one cell short gets its empty first cell."""
    width, rows = len(section.headers), section.rows
    if rows[0].spaced:
        rows = [
            row._replace(cells=["", *row.cells]) if row.indented and len(row.cells) == width - 1 else row
            for row in rows
        ]
    return [(data, list(run)) for data, run in itertools.groupby(rows, is_data)]


def _rows(runs: Runs, data: bool) -> list[Row]:
    return list(itertools.chain.from_iterable(rows for kind, rows in runs if kind == data))


def _holds_numbers(row: Row, layout: Layout) -> bool:
    return all(numbers.is_number(cell_of(row, layout.places[role])) for role in ("P", "x") if role in layout.places)


def _check_for_factor(layout: Layout, rows: Iterable[Row], choices: Choices, records: Records) -> None:
    """A title or a footnote may scale a column whose own header doesn't. A comment more often tells of the past."""
    if (
        "x" in choices.units
        or (header := layout.headers[layout.places["x"]]).measure is None
        or header.measure.size != 1.0
        or layout.henry
    ):
        return
    for row in rows:
        if not is_data(row) and remarks.states_factor(row.text):
            doubt = (
                f"line {row.line}: {row.text[:80]!r} may give a factor for x; pass {argument('x_unit')} with the"
                " factor, such as 1e-4, or with 1 if there is none"
            )
            if not row.comment:
                raise InputError(doubt)
            records.doubts[doubt] = None


def _check_for_basis(layout: Layout, rows: Iterable[Row], choices: Choices, records: Records) -> None:
    """Some call a mass fraction x, and say so only in a title or a footnote."""
    header = layout.headers[layout.places["x"]]
    if "x" in choices.units or not header.scale or "mol" in header.text.lower():
        return
    for row in rows:
        text = "" if is_data(row) else row.text.lower()
        if re.search(r"(?:mass|weight) fraction", text) and not re.search(r"mol(?:e|ar)? fraction|purity", text):
            unit = argument("x_unit", '"mass fraction"')
            doubt = f"{header.text!r} is taken as a mole fraction, but line {row.line} speaks of a mass fraction"
            records.doubts[f"{doubt}; if it is one, pass {unit}"] = None


def _read(series: Series, section: Section, runs: Runs, divided: bool) -> None:
    layout, records, after_data = series.layout, series.records, False
    for row in section.before:
        series.read_text(row, divided, after_data)
        after_data = is_data(row)
    for data, rows in runs:
        if data:
            series.read_data(rows)
        for row in () if data else rows:
            if row.comment and _holds_numbers(row, layout):
                records.leave_out("marked as a comment", row.line)
            elif not row.comment and len(filled(row)) >= max(2, len(layout.places)):
                records.leave_out("with text in place of numbers", row.line)
            else:
                series.read_text(row, divided, after_data)
            after_data = False
        after_data = data


def _decimal_mark(tables: list[tuple[Section, Runs, list[Layout]]]) -> str | None:
    cells: list[Cell] = []
    for _, runs, layouts in tables:
        places = {layout.places[role] for layout in layouts for role in ("T", "P", "x") if role in layout.places}
        rows = _rows(runs, True)
        for place in places:
            cells += cells_of(rows, place)
    return numbers.decimal_mark(cells)


def read_sections(sections: list[Section], choices: Choices, place: str) -> Records:
    records = Records(place)
    tables = [(section, _runs(section), columns.layouts(section.headers, choices)) for section in sections]
    decimal = choices.decimal or _decimal_mark(tables)
    # Only text that stands between data can start another system, so a lone title costs no search for its name.
    divided = len(sections) + sum(data for _, runs, _ in tables for data, _ in runs[1:]) > 1
    system: dict[str, str] = {}
    for section, runs, layouts in tables:
        for layout in layouts:
            for check in (_check_for_factor, _check_for_basis):
                check(layout, (*section.before, *_rows(runs, False)), choices, records)
            series = Series(layout, _rows(runs, True), choices, decimal, records)
            series.system = {role: name for role, name in system.items() if role == "solvent" or not section.before}
            # A conversion needs the substances, so then even a lone title is searched for them.
            converts = not layout.headers[layout.places["x"]].scale and "x" not in choices.units and not choices.system
            _read(series, section, runs, divided or converts)
            if found := series.by_column():
                used = {index for each in layouts for index in (*each.places.values(), *each.amounts)}
                records.frames.append(framing.frame(found, layout, used, series))
            system = series.system
    return records
