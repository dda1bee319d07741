"""An xlsx workbook as rows of cells."""

import io
import math
import re
import warnings
import zipfile
from typing import Any

from fastsol import limits
from fastsol.errors import InputError
from fastsol.io.measurements.sheets.cells import COMMENT, Cell, Row, make_row
from fastsol.io.measurements.sheets.numbers import is_number

WHOLE = "of one"  # the unit of a cell that is shown as a percentage, and holds the fraction itself


def _workbook_cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, list):  # rich text, in which a superscript is a font
        raised = [getattr(getattr(run, "font", None), "vertAlign", None) == "superscript" for run in value]
        return "".join("^" * up + str(run) for up, run in zip(raised, value, strict=True)).strip()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:.15e} {WHOLE}" if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "") else float(value)
    return "" if value is None else str(value).strip()


def _fill_merged(rows: list[Row], sheet: bytes) -> None:
    """A number merged down over several rows is a ditto in each. openpyxl's fast mode leaves merges out."""
    from openpyxl.utils import range_boundaries

    budget = limits.CELLS.most
    for reference in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', sheet):
        column, first, _, last = range_boundaries(reference.decode())
        top, *below = [row.cells for row in rows[first - 1 : min(last, first + budget)]] or [[]]
        budget = max(budget - len(below), 0)
        for cells in below:
            if min(len(top), len(cells)) >= column and is_number(top[column - 1]) and any(cells):
                cells[column - 1] = "〃"


def _check_size(archive: zipfile.ZipFile) -> None:
    """On the bytes, which is a hundred times quicker than parsing them."""
    limits.UNPACKED_SIZE.check(
        math.ceil(sum(member.file_size for member in archive.infolist()) / 10**6), "the workbook"
    )
    tags = cells = lines = 0
    for member in archive.infolist():
        content = archive.read(member).replace(b"\0", b"")
        if not content.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<"):
            continue
        if b"<!ENTITY" in content:
            raise InputError("the workbook declares XML entities, which are never expanded")
        cells += sum(content.count(start + b"c" + end) for start in (b"<", b"<x:") for end in (b" ", b">", b"/"))
        limits.CELLS.check(cells, "the workbook")
        limits.TAGS.check(tags := tags + content.count(b"<") - content.count(b"</"), "the workbook")
        numbers = re.findall(rb"""row\s[^>]{0,200}?\br=["'](\d{4,30})""", content)
        lines += max(content.count(b"<row"), max(map(int, numbers), default=0))
        limits.LINES.check(lines, "the workbook")


def workbook_rows(content: bytes) -> dict[str, list[Row]]:
    """Each sheet's rows. openpyxl reads through defusedxml, so no entity is expanded."""
    import openpyxl

    sheets: dict[str, list[Row]] = {}
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            _check_size(archive)
            warnings.simplefilter("ignore")  # about styles and other things that don't matter here
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, rich_text=True)
            count = 0
            for sheet in book.worksheets:
                sheet.reset_dimensions()
                rows = sheets[sheet.title] = []
                for number, row in enumerate(sheet.iter_rows(), 1):
                    limits.CELLS.check(count := count + len(row), "the workbook")  # the gaps between cells count too
                    cells = [_workbook_cell(cell) for cell in row]
                    rows.append(make_row(number, cells, bool(cells and COMMENT.match(str(cells[0])))))
                _fill_merged(rows, archive.read(sheet._worksheet_path))
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails anywhere in zipfile, the XML parser or openpyxl
        raise InputError(f"not a readable xlsx workbook ({error}); save it as xlsx or CSV") from None
    return sheets
