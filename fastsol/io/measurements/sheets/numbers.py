"""A number in a cell, however it is written: 1,5 and 1.2×10⁻⁴ and 0.012 ± 0.001 and 35 °C."""

import itertools
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

_SUPERSCRIPTS = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_DIGITS = r"[-+]?(?:\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d*)?|\d[\d.,]*|[.,]\d+)"
_POWER = (
    r"(?:[eEdD]([-+]?\d+)| ?[eE] ?([-+] ?\d+)| ?[x×X*·⋅] ?10 ?(?:\^|\*\*|(?=-))[({]?([-+]?\d+)[)}]?| 10\^([-+]?\d+))?"
)
_CELL = re.compile(
    rf"(?P<open>\()?(?P<value>{_DIGITS})(?:\((?P<last>\d+)\))?(?P<power>{_POWER})"
    rf"(?: ?(?:±|\+/?-) ?(?P<spread>{_DIGITS})(?P<spread_power>{_POWER})(?P<percent> ?%)?)?"
    rf"(?(open)\)(?P<common>{_POWER})) ?(?P<unit>[%°º˚μA-Za-z][%°μA-Za-z/ ]*)?"
)
SIMPLE = r"-?\d{1,30}+(?:\.\d{0,40}+)?(?:[eE][-+]?\d{1,3})?"  # as a program writes one
_SIMPLE = re.compile(SIMPLE, re.ASCII)
_ZEROS = str.maketrans("123456789", "0" * 9)
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


class Number(NamedTuple):
    value: float
    uncertainty: float | None = None
    unit: str = ""


class AmbiguousDecimalError(ValueError):
    """1,234 may be a thousand times 1.234."""


def plain(text: str) -> str:
    """Text with superscripts as ^n, and ordinary spaces, digits and minus signs."""
    if not text.isascii():
        text = _SUPERSCRIPTS.sub(lambda match: "^" + match[0], re.sub("[º˚]", "°", text))
        text = re.sub("[‐-―−]", "-", unicodedata.normalize("NFKC", text)).replace("\u200b", "")
    return " ".join(text.split())


@lru_cache(4096)
def _match(text: str) -> re.Match[str] | None:
    # Spreadsheets guard text with ' or ="..."; people add footnote marks and remarks.
    if len(text) > 300:
        return None
    text = re.sub(r"""^(?:'|=")|"$|\s#.*|[*†‡ᵃᵇᶜᵈ]+$""", "", text.strip())
    return _CELL.fullmatch(plain(text)) if len(text) < 80 else None


def is_number(cell: str | float) -> bool:
    """Whether a cell holds a number. A header such as 100 x does not."""
    if not isinstance(cell, str) or _SIMPLE.fullmatch(cell):
        return True
    match = _match(cell)
    if match is None or re.match(r"[xyXY]\b|[xyXY][A-Z]", match["unit"] or ""):
        return False
    return not (re.fullmatch("10+", match["value"]) and re.match(r"[wSc]\b", match["unit"] or ""))


def shapes(texts: Sequence[Any]) -> list[str]:
    """Each text with 0 for every digit. A long file has few shapes, so a pattern need only be tried on those."""
    return "\n".join(texts).translate(_ZEROS).split("\n")


def _all_simple(cells: Sequence[str | float]) -> bool:
    try:
        found = shapes(cells)
    except TypeError:  # a workbook's own numbers
        return False
    return len(found) == len(cells) and all(map(_SIMPLE.fullmatch, set(found)))


def _decimal_mark(digits: str) -> str | None:
    """The decimal mark that these digits prove, if any."""
    marks = re.findall("[.,]", digits)
    if not marks or _AMBIGUOUS.fullmatch(digits):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else ".,".replace(marks[-1], "")


def decimal_mark(cells: Sequence[str | float]) -> str | None:
    """A file's decimal mark; None where its cells use both, or use only commas that may group thousands."""
    if _all_simple(cells):
        return "."
    texts = [cell for cell in cells if isinstance(cell, str)]
    # Of the plain numbers one proof is enough, which spares a long file nearly all the work.
    proof = itertools.islice(
        (
            text
            for text in texts
            if "." in text and _SIMPLE.fullmatch(text) and _decimal_mark(text.lower().partition("e")[0])
        ),
        1,
    )
    others = itertools.filterfalse(_SIMPLE.fullmatch, texts)
    matches = [match for text in itertools.chain(proof, others) if text and (match := _match(text))]
    proven = {_decimal_mark(match["value"]) for match in matches} - {None}
    if not proven:
        return None if any("," in match["value"] and not match["power"] for match in matches) else "."
    return proven.pop() if len(proven) == 1 else None


def _normal(digits: str, decimal: str | None, scientific: bool) -> str:
    mark = _decimal_mark(digits)
    if mark is None and _AMBIGUOUS.fullmatch(digits):
        mark = digits[-4] if scientific else decimal
        if mark is None:
            raise AmbiguousDecimalError(digits)
    whole, _, fraction = digits.partition(mark or ".")
    if not re.fullmatch(r"[-+]?(\d*|\d{1,3}([., '’]\d{3})+|\d\d?(,\d\d)+,\d{3})", whole):
        raise ValueError(digits)
    return f"{re.sub(r'[^-0-9]', '', whole)}.{fraction}"


def _exponent(power: str | None) -> int:
    match = re.fullmatch(_POWER, power or "")
    return int(match[match.lastindex].replace(" ", "")) if match and match.lastindex else 0


def parse(cell: str | float, decimal: str | None) -> Number | None:
    """None where the cell is not a number."""
    if not isinstance(cell, str):
        return Number(float(cell))
    match = _match(cell)
    if not match:
        return None
    own, of_spread, common = (_exponent(match[name]) for name in ("power", "spread_power", "common"))
    try:
        digits = _normal(match["value"], decimal, bool(match["power"] or match["common"] or match["spread_power"]))
        spread = match["spread"] and _normal(match["spread"], decimal, bool(match["spread_power"]))
        value = float(f"{digits}e{own + common}")
        uncertainty = float(f"{spread}e{of_spread + common}") if spread else None
    except AmbiguousDecimalError:
        raise
    except ValueError:
        return None
    if match["last"]:
        uncertainty = float(f"{match['last']}e{own - len(digits.partition('.')[2])}")
    elif uncertainty is not None and match["percent"]:
        uncertainty *= abs(value) / 100
    elif spread and of_spread and not own:
        # 1.2 ± 0.1 × 10⁻⁴ lacks its brackets, but in 308.15 ± 5e-2 the power is the uncertainty's own.
        shared = float(spread) < float(digits) and (float(spread) < 1 or "10" in match["spread_power"][:-1])
        value = float(f"{digits}e{of_spread + common}") if shared else value
    return Number(value, uncertainty, (match["unit"] or "").strip())


def column(cells: Sequence[str | float], decimal: str | None) -> np.ndarray:
    """The cells that are plain numbers, all at once. The others are NaN, and are left to `parse`."""
    if decimal == ",":
        cells = [cell if not isinstance(cell, str) else "" if "." in cell else cell.replace(",", ".") for cell in cells]
    if decimal and _all_simple(cells):
        return np.fromiter(map(float, cells), float, len(cells))
    is_simple = _SIMPLE.fullmatch if decimal else re.compile(r"-?\d{1,30}", re.ASCII).fullmatch
    return np.array([cell if type(cell) is float else float(cell) if is_simple(cell) else np.nan for cell in cells])  # type: ignore[arg-type]
