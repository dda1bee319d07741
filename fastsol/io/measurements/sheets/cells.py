"""Delimited text as rows of cells."""

import csv
import itertools
import re
from typing import Any, NamedTuple

from fastsol import limits
from fastsol.errors import InputError
from fastsol.io.measurements.sheets.numbers import SIMPLE, is_number, shapes

Cell = str | float
_SEPARATORS = ("\t", ";", "|", ",", " ")  # a comma or a space may be part of a number, so they come last
COMMENT = re.compile(r"\s*(#(?!N/A|DIV/|VALUE!|REF!|NUM!|NAME\?|##)|//|%|!|##+\s)")
_is_simple = re.compile(SIMPLE, re.ASCII).fullmatch


class Row(NamedTuple):
    line: int
    cells: list[Cell]
    comment: bool = False
    indented: bool = False  # in a table set out with spaces, where an empty first cell leaves no other trace
    spaced: bool = False
    numeric: bool = False  # it has two plain numbers, and so is data whatever else it holds

    @property
    def text(self) -> str:
        """As prose. A label, its number and its unit may each have a cell, so only other cells get a comma."""
        text = ""
        for cell in (f"{cell:g}" if isinstance(cell, float) else cell for cell in self.cells if cell != ""):
            runs_on = self.spaced or not text or text[-1] in "=:" or (is_number(cell) and len(text) < 12)
            text += (" " if runs_on or re.search(r"(?<!\w)[\d.]+$", text[-40:]) else ", ") + cell
        limits.TEXT.check(len(text), f"the text in line {self.line}")
        return text.strip()


def make_row(line: int, cells: list[Cell], comment: bool, indented: bool = False, spaced: bool = False) -> Row:
    plain = (cell for cell in cells if not isinstance(cell, str) or _is_simple(cell))
    numeric = not comment and len(list(itertools.islice(plain, 2))) == 2
    return Row(line, cells, comment, indented, spaced, numeric)


def _split_on_spaces(line: str) -> list[str]:
    """Keep a unit, a power of ten or an uncertainty with what it belongs to."""
    line = re.sub(r"(?:(?<!\s)\s++)?(±|\+/-|[×=/·])\s*", r"\1", line.strip())
    line = re.sub(r"(?<!\S)(10(?:\^-?\d+|[⁰¹²³⁴⁵⁶⁷⁸⁹]+)) (?=[xy])", "\\1\u00a0", line)
    return [cell.strip('"') for cell in re.findall(r'"[^"]{0,500}"|[^ \t]+(?: [(\[][^)\]]{0,100}[)\]])*', line)]


def _split_plainly(lines: list[str], separator: str) -> list[Row]:
    """For lines with no quote and no comment, as nearly all long files are."""
    edge = re.escape(separator)
    digits = SIMPLE if separator == "," else SIMPLE.replace("\\.", "[.,]")
    number = rf" *{digits} *(?={edge}|$)"
    numeric = re.compile(rf"(?:[^{edge}]*+{edge})*?{number}{edge}(?:[^{edge}]*+{edge})*?{number}", re.ASCII).match
    padded = re.compile(rf"\s{edge}|{edge}\s|^\s|\s$").search
    line_shapes = shapes(lines)
    is_numeric = {shape: bool(numeric(shape)) for shape in set(line_shapes)}
    cells: list[Any] = [line.split(separator) for line in lines]
    if any(map(padded, is_numeric)):
        cells = [[cell.strip() for cell in row] for row in cells]
    no = itertools.repeat(False)
    fields = zip(itertools.count(1), cells, no, no, no, map(is_numeric.get, line_shapes))
    return list(map(tuple.__new__, itertools.repeat(Row), fields))  # a third of the time of Row(...)


def _split(lines: list[str], separator: str) -> list[Row]:
    text = "\n".join(lines)
    may_have_comments = any(mark in text for mark in "#%!") or "//" in text
    comments = {n for n, line in enumerate(lines, 1) if COMMENT.match(line)} if may_have_comments else set()
    if lines and not (comments or '"' in text or separator == " " or separator.isdigit()):
        return _split_plainly(lines, separator)
    lines = [re.sub(r"^\s*[#%!/]+", "", line) if number in comments else line for number, line in enumerate(lines, 1)]
    if separator == " ":
        return [
            make_row(n, [*_split_on_spaces(line)], n in comments, line[:1] == " ", True)
            for n, line in enumerate(lines, 1)
        ]
    lines = [line.replace('"', "") if number in comments else line for number, line in enumerate(lines, 1)]
    dialect: dict[str, Any] = {"delimiter": separator, "skipinitialspace": True}
    try:
        reader = csv.reader((line + "\n" for line in lines), strict=True, **dialect)
        numbered = [(reader.line_num, cells) for cells in reader]
        if any(
            cell.count("\n") and is_number(cell.split("\n")[1].split(separator)[-1]) for _, r in numbered for cell in r
        ):
            raise csv.Error
    except csv.Error:  # a stray quote or a ditto mark must not swallow the lines after it
        lines = [re.sub(rf'(^|{re.escape(separator)})\s*"(?={re.escape(separator)})', r"\1〃", line) for line in lines]
        numbered = [(number, next(csv.reader([line[:100_000]], **dialect), [])) for number, line in enumerate(lines, 1)]
    return [make_row(number, [cell.strip() for cell in cells], number in comments) for number, cells in numbered]


def _rows_of_numbers(lines: list[str], separator: str) -> int:
    """How many lines this separator splits into two numbers or more."""
    if separator not in "".join(lines):
        return 0
    return sum(row.numeric or sum(map(is_number, row.cells)) >= 2 for row in _split(lines, separator))


def text_rows(text: str, separator: str | None) -> list[Row]:
    lines = text.split("\n")
    if max(map(len, lines)) > limits.LINE_LENGTH.most:
        longest = max(lines, key=len)
        limits.LINE_LENGTH.check(len(longest), f"line {lines.index(longest) + 1}")
    if declared := re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE):
        lines[0], separator = "", separator or declared[1]
    if separator is None:
        numbered = (line[:2000] for line in lines[:5000] if not COMMENT.match(line) and re.search(r"\d", line))
        sample = list(itertools.islice(numbered, 300))
        scores = {candidate: _rows_of_numbers(sample, candidate) for candidate in _SEPARATORS}
        if not any(scores.values()):  # one number in a row, beside names
            scores = {mark: sum(mark in line for line in sample) for mark in _SEPARATORS[:-1]}
        separator = next(candidate for candidate, score in scores.items() if 2 * score >= max(scores.values()))
    separator = {"tab": "\t", "\\t": "\t", "space": " "}.get(str(separator), separator)
    if not isinstance(separator, str) or len(separator) != 1 or separator in '"\n\r':
        raise InputError(f"separator must be one character, not {separator!r}")
    if separator != " ":
        limits.COLUMNS.check(max(map(str.count, lines, itertools.repeat(separator))) + 1, "the table")
    return _split(lines, separator)
