"""Finding the tables among a sheet's rows: each header, the data under it, and the text around them."""

import itertools
import re
from dataclasses import dataclass, field

from fastsol import limits
from fastsol.analysis.measures.concentration import parse
from fastsol.errors import InputError
from fastsol.io.measurements.choices import Choices
from fastsol.io.measurements.headers import Header, read_header
from fastsol.io.measurements.sheets.cells import Cell, Row
from fastsol.io.measurements.sheets.numbers import is_number, plain
from fastsol.io.measurements.sheets.remarks import conditions, settings, states_factor
from fastsol.io.measurements.stated_units import fraction_scale, is_unit
from fastsol.substances.common import fold
from fastsol.wording import argument

_SCORED = {"T": "T", "P": "P", "partial": "P", "x": "x", "H": "x"}


@dataclass
class Section:
    headers: list[Header]
    before: list[Row]  # titles and comments since the last data
    rows: list[Row] = field(default_factory=list)


def filled(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell != ""]


def is_data(row: Row) -> bool:
    if row.numeric:
        return True
    numbers = [cell for cell in filled(row) if is_number(cell)]
    return not row.comment and any(not (isinstance(cell, str) and settings(cell)) for cell in numbers)


def _header_score(row: Row, choices: Choices) -> int:
    """How many of T, P and x the row names."""
    texts = [cell for cell in row.cells if isinstance(cell, str) and cell and (settings(cell) or not is_number(cell))]
    if (
        len(texts) < 2
        or 2 * len(texts) <= len(filled(row))
        or sum(is_number(c) for c in row.cells if c not in texts) > 1
    ):
        return 0
    roles = {_SCORED.get(read_header(text).role.rstrip("?")) for text in texts} - {None}
    if roles and "x" not in roles and any(read_header(text).role == "amount" for text in texts):
        roles.add("x")  # a column that names a substance may hold the solute
    names = {fold(text) for text in texts}
    named = {_SCORED.get(role) for role, name in choices.columns.items() if fold(str(name)) in names} - {None}
    # With the temperature given elsewhere, the user's own word or a column of names must do for the second.
    labelled = (
        "x" in roles
        and not row.spaced
        and any(read_header(text).role in ("solute", "solvent", "amount") for text in texts)
    )
    numbered = "T" in roles and any(str(choices.columns.get(role)).isdecimal() for role in ("x", "H"))
    return max(len(roles | named), 2 * (labelled or numbered or "x" in named))


def _is_unit_row(row: Row) -> bool:
    units = [re.sub(r"^[/(\[ ]+|[)\] ]+$", "", plain(str(cell))) for cell in filled(row)]
    known = any(re.fullmatch(r"°?\w{1,7}", unit) and (is_unit(unit, "T") or is_unit(unit, "P")) for unit in units)
    known = known or any(len(unit) < 30 and not unit.isalpha() and parse(unit) for unit in units)
    known = known or any(re.fullmatch(r"molal(ity)?|molarity|[mμu]?M", unit) for unit in units)
    known = known or any(len(unit) < 12 and states_factor(f"×{unit}" if unit[:2] == "10" else unit) for unit in units)
    return known and not any(is_number(unit) and fraction_scale(unit) is None for unit in units)


def _holds_only_units(row: Row) -> bool:
    """A row such as "K, g/L" would pass for a header itself."""
    roles = {read_header(cell).role for cell in filled(row)}
    return _is_unit_row(row) and not roles & {"T", "P", "partial", "H", "solute", "solvent"} and "T?" in roles


def _heads_columns(row: Row) -> bool:
    """Whether the row sets a condition over each of several columns."""
    return sum(any(found.certain for found in conditions(str(cell)).values()) for cell in row.cells) > 1


def _spanning(cells: list[Cell], width: int) -> list[Cell]:
    """Each cell carried right over the empty ones, as if they were merged."""
    spanned: list[Cell] = []
    for cell in (*cells, *[""] * (width - len(cells))):
        spanned.append(cell or (spanned[-1] if spanned else ""))
    return spanned


def _under(row: Row, headers: list[Header]) -> list[Header]:
    above = _spanning(row.cells, len(headers))
    return [
        read_header(f"{header.text} ({cell})") if header.role[:1] == "x" and settings(str(cell)) else header
        for header, cell in zip(headers, above, strict=False)
    ]


def _headers(row: Row, following: Row | None) -> tuple[list[Header], bool]:
    """The row's headers, and whether they took their units or conditions from the row below."""
    if following is None or not (_is_unit_row(following) or _heads_columns(following)):
        return [read_header(cell) for cell in row.cells], False
    names = _spanning(row.cells, len(following.cells))
    triples = itertools.zip_longest(row.cells, names, following.cells, fillvalue="")
    texts = [
        f"{spanned} {unit}"
        if settings(str(unit))
        else f"{name} ({unit})"
        if re.fullmatch(r"[mµμ]?M", str(unit))
        else f"{name} {unit}"
        for name, spanned, unit in triples
    ]
    return [read_header(text.strip()) for text in texts], True


def find_sections(rows: list[Row], choices: Choices) -> list[Section]:
    """Each table in turn. A later header, which may change the units, starts a new one."""
    rows = [row for row in rows if row.numeric or filled(row)]
    sections: list[Section] = []
    pending: list[Row] = []  # the text since the last data
    scored = remarks = 0  # how many of the pending rows have been tried as headers, and how many rows are text
    for row in rows:
        if row.numeric and sections and not pending:
            sections[-1].rows.append(row)
            continue
        if not is_data(row) or (
            not row.comment and _header_score(row, choices) >= 2 and not is_number(filled(row)[-1])
        ):
            pending.append(row)
            limits.REMARKS.check(remarks := remarks + 1, "the text around the data")
            continue
        # Prose split at its spaces or commas can look like a header, but it is a comment or has too many cells.
        scores = [
            (score, not text.comment, -abs(len(text.cells) - len(row.cells)), k)
            for k, text in enumerate(pending[scored:], scored)
            if (score := _header_score(text, choices)) >= 2
            and (not (text.comment and sections) or len(text.cells) == len(row.cells))
        ]
        if scores:
            k = max(scores, key=lambda score: (score[1], score[0], score[2], score[3]))[-1]
            if k and len(filled(pending[k - 1])) >= len(filled(pending[k])) and _holds_only_units(pending[k]):
                k -= 1
            headers, with_units = _headers(pending[k], pending[k + 1] if k + 1 < len(pending) else None)
            if k and _heads_columns(pending[k - 1]):
                headers = _under(pending[k - 1], headers)
            sections.append(Section(headers, pending[:k]))
            pending = pending[k + 1 + with_units :]
        if sections:
            sections[-1].rows += [*pending, row]
            pending, scored = [], 0
        else:
            pending.append(row)
            scored = len(pending)
    if sections:
        sections[-1].rows += pending
    elif choices.columns.keys() & {"x", "H"} and any(map(is_data, rows)):  # no header: the columns are given by number
        width = max(len(row.cells) for row in rows)
        sections = [Section([Header(f"column {number + 1}") for number in range(width)], [], rows)]
    return sections


def no_table(rows: list[Row]) -> InputError:
    if not any(map(is_data, rows)):
        return InputError("it holds no measurements")
    return InputError(
        f"no row names the columns of temperature, pressure and solubility; pass {argument('T_column')},"
        f" {argument('P_column')} and {argument('x_column')}, as headers or as numbers counting from 1, and"
        f" {argument('separator')} if the cells are split wrongly"
    )
