"""What a column's header says: which quantity it holds, and in what unit."""

import math
import re
from functools import lru_cache
from typing import Any, NamedTuple

from fastsol import limits
from fastsol.analysis.measures import concentration, henry
from fastsol.analysis.measures.concentration import Measure
from fastsol.io.measurements.sheets.numbers import plain
from fastsol.io.measurements.sheets.remarks import SETTING, settings
from fastsol.quantities import SI_UNITS
from fastsol.substances import common, structures
from fastsol.substances.common import fold
from fastsol.units import conversion

_EDGE = r"(?![^\W\d_])"  # no letter follows
_WORDS = {
    "T": re.compile(rf"(?:temp[eé]ratur[ea]?|temp|t|θ){_EDGE}\.?", re.IGNORECASE),
    "P": re.compile(rf"(?:pressure|pressione?|presi[oó]n|press[aã]o|press?|druck|p){_EDGE}\.?", re.IGNORECASE),
}
_QUALIFIER = re.compile(
    r"(?<![a-z])(?:exp(?:t|tl|erimental)?|total|tot|abs(?:olute)?|measured|meas|obs|in|equilibrium|system|operating)(?![a-z])\.?",
    re.I,
)
_POWER = re.compile(
    r"[x×*·⋅/]? ?(?:10 ?(?:\^|\*\*|(?=-))[({]?([-+]?\d+)[)}]?|(?<![\d.])(?:10?)?e([-+]?\d+)|(?<![\w.^])1(0+)(?![\d^.]))"
)
_MOLE_FRACTION = re.compile(
    r"(?:mole?|molar)[ _.-]*frac(?:tion)?s?\.?|mol ?/ ?mol|mol[ .·]mol\^?-1|molenbruch|stoffmengenanteil"
)
_SHARES = {
    r"(?:mole?|molar)?[ _.-]*(?:%|percent|pct)": 1e-2,
    "ppmv?|[uμ]mol ?/ ?mol": 1e-6,
    "ppbv?": 1e-9,
    "mmol ?/ ?mol|‰": 1e-3,
}
_NOT_MOLAR = re.compile(
    r"(?<![a-z])(?:wt|mass|weight|w/w|ppmw|vol|ln|log|lg|log10|molal\w*"
    r"|[mkμu]?g ?[/.· ]|m?mol ?[/.· ] ?(?:k?g|l|dm|m\^?-?3))(?:(?![a-z])|(?<=[/.· ]))"
)
_CALCULATED = re.compile(r"(?<![a-z])[xy]?\d?(?:calc?\w*|pred\w*|model|fit\w*|corr\w*|ideal|id)(?![a-z])")
_UNCERTAINTY = re.compile(
    r"(?<![a-z])(?:u[rc]?(?= ?[(_])|sd|rsd|std\w*|st\.? ?dev\w*|standard ?dev\w*|uncert\w*|err(?:or)?|sigma)(?![a-z])"
    r"|[σ±δ]"
)
_LABELS = {
    "phase": r"phase(name|type)?|state",
    "cosolvent": r"(cosolvent|modifier|entrainer|salt)(name)?",
    "solute": r"(component)?solute(name)?|(drug|compound)(name)?|substance|gas|solid|name|system|component|chemical"
    r"|species",
    "solvent": r"(component)?solvent(name)?|liquid",
}
_OTHER_UNIT = re.compile(r"/ ?[a-z]|(?<![a-z_])(?:[muμn]?m|w|v|m?mol|[mk]?g|m?l|gew|masse\w*|poids|peso)(?![a-z])")
_NOT_SOLUTE = re.compile(r"co.?solvent|modifier|entrainer")


_SOLUBILITY = re.compile(r"solubilit|löslichkeit|(?<![a-z])sol(?![a-z])")
_CONCENTRATION = re.compile(r"conc|content|loading|ratio|molality|molarity|frac|^\W*(?:10\S* ?)?[scmbwxyα]\d?(?![a-z])")
_PROPERTY = re.compile(r"dens|rho|ρ|molar mass|molecular|^m[wr](?![a-z])|flow|rate")
_HENRY = re.compile(
    r"(?i:henry(?:'?s)?(?:[ _]law)?(?:[ _](?:constant|coefficient))?)"
    r"|(?<![A-Za-z])(?:[kK]_?H|H)(?:_?[cxbp][pc]|\d\d?)?(?![A-Za-z\d])"
)
_CONDITIONS = {"salinity": r"salinity(\W*(psu|pss|g/kg|‰)\W*)?", "gas_fraction": r"gas fraction"}


class Header(NamedTuple):
    text: str
    # T, P, x, H, uncertainty, a label such as solute, or the amount of a part of the solvent; x? and the like for what
    # needs the user's word
    role: str = ""
    unit: str = ""  # for T and P
    measure: Any = None  # the Measure of x or of an amount, or the HenryForm of H; None if the header doesn't say
    relative: bool = False  # of an uncertainty
    about: str = ""  # the substance, or the number of the component, that it names
    vapour: bool = False  # its symbol is y

    @property
    def scale(self) -> float | None:
        """What takes it to a mole fraction, if it is one."""
        return self.measure.size if isinstance(self.measure, Measure) and self.measure.is_mole_fraction else None


def condition_conversion(unit: str, role: str) -> tuple[float, float]:
    """(factor, offset) to SI for T or P, with any leading power of ten. ValueError where it is not such a unit."""
    power = re.match(r"(?:10\^|1[eE])\+?(\d\d?) ?", unit := plain(unit))
    factor, offset = conversion(unit[power.end() :] if power else unit, SI_UNITS[role])
    return factor * 10.0 ** (int(power[1]) if power else 0), offset


def is_unit(unit: str, role: str) -> bool:
    if not unit or unit == "mPa":  # nobody measures solubility in millipascals; it is a slip for MPa, or is it?
        return False
    try:
        condition_conversion(unit, role)
    except ValueError:
        return False
    return True


def fraction_scale(text: str) -> float | None:
    """The factor to a mole fraction that a header or unit implies; None if it is not, or not clearly, one."""
    text = re.sub(SETTING, lambda match: "" if settings(match[0]) else match[0], plain(text)).lower()
    if _NOT_MOLAR.search(text):
        return None
    scale = 1.0
    for pattern, share in _SHARES.items():
        text, count = re.subn(rf"(?<![a-z])(?:{pattern})", " ", text)
        scale *= share**count
    text = _MOLE_FRACTION.sub(" ", text)
    # A mole fraction is below 1, so 10^4 y and y (×10^-4) can only mean the same thing.
    for power in _POWER.finditer(text):
        scale *= float(f"1e-{abs(int(power[1] or power[2] or len(power[3])))}")
    # What is left may name a component, as in y2, x_CO2 and x(1); any other number is a factor that we can't read.
    rest = re.sub(r"[a-z]\d\d?(?!\d)|[_(]\d\)?(?!\d)|\(?-\)?", "", _POWER.sub(" ", text))
    return None if re.search(r"\d", rest) or _OTHER_UNIT.search(rest) or not 0 < scale < math.inf else scale


def _power_beside(before: str, after: str, is_fraction: bool) -> float | None:
    """The factor from a power of ten beside a unit. Only a fraction, which is below 1, can't be misread."""
    before, after = (
        re.sub(r"(?<![a-z])[a-z]+ ?\d\d?(?![\d^])(?<!10)|[a-z]\d+[a-z][a-z\d]*", "s", part) for part in (before, after)
    )
    powers = [*_POWER.finditer(before), *_POWER.finditer(after)]
    if len(powers) > 1 or re.search(r"\d", _POWER.sub("", before) + _POWER.sub("", after)):
        return None
    if not powers:
        return 1.0
    [power] = powers
    exponent = int(power[1] or power[2] or len(power[3]))
    if abs(exponent) > 30:
        return None
    leading, trailing = power.string[: power.start()].strip(), power.string[power.end() :].strip()
    on_unit = (
        power.string is before and not trailing.strip("*×· ") and (leading.endswith(("(", "/")) or "/" in power[0])
    )
    on_symbol = power.string is before and exponent > 0 and not on_unit and leading.count("(") <= leading.count(")")
    if is_fraction or on_symbol or (on_unit and exponent < 0):
        return 10.0 ** -abs(exponent)
    return None


def measure_of(text: str) -> Measure | None:
    """The measure that a header or a unit states; None if it does not, or not clearly."""
    text = re.sub(SETTING, lambda match: "" if settings(match[0]) else match[0], plain(text))
    base, rest = concentration.logarithm(concentration.folded(text))
    found = concentration.find(rest)
    if found is None and re.match(r"\W*(?:10\S* ?)?w\d?(?![a-z])", rest):
        found = concentration.find(
            rest.replace("w", "mass fraction ", 1).replace("fraction 1", "fraction").replace("fraction 2", "fraction")
        )
    if found and not found[0].is_mole_fraction:
        factor = _power_beside(*found[1:], found[0].is_fraction)
        unit = found[0].unit if factor == 1 else f"{factor or 1:g} {found[0].unit}".removesuffix(" 1")
        return None if factor is None else found[0]._replace(size=found[0].size * factor, unit=unit, base=base)
    scale = fraction_scale(rest if base or found else text)
    return None if scale is None else Measure(size=scale, unit="1" if scale == 1 else f"{scale:g}", base=base)


def _is_shipped(name: str) -> bool:
    """The database is not asked: it is slow, and has nearly any word among its synonyms."""
    return fold(name) in common.names() or fold(name) in structures.by_name()


def _about(text: str) -> str:
    """The substance or the component's number that a header names, as in x_CO2, NaCl (mol/kg) or w1."""
    name = re.sub(
        r"(?i)(?:mole?|molar|mass|weight|wt)[ _.-]*(?:frac\w*|%)|molality|solubility|(?<![a-z])of(?![a-z])", " ", text
    )
    name = re.sub(
        r"^\W*(?:10\S* ?)?[xywzmcbpPS](?:[_ ]|(?=[A-Z(]))",
        "",
        _QUALIFIER.sub("", re.split(r"(?<![a-z])in(?![a-z])", name)[0]),
    )
    for word in (name, *re.split(r"[(\[/)\]]|, |(?<=\w)_", name)[:2]):
        if len(word := word.strip(" _,()")) > 1 and _is_shipped(word):
            return word
    index = re.search(r"(?<![A-Za-z])[xywz]_?\(?([1-3])(?!\d)", text)
    return index[1] if index else "cosolvent" if _NOT_SOLUTE.search(text.lower()) else ""


def _henry(text: str) -> Header | None:
    if worded := re.search(r"(?i)bunsen|ostwald", text):
        return Header(text, "H", measure=henry.parse(worded[0]) if not re.search(r"\d", text) else None)
    if own := henry.parse(text.partition(" ")[0]) if re.match(r"(solubility|volatility|air|water)_", text) else None:
        return Header(text, "H", measure=own)
    if volatility := re.match(r"(?:solubility|volatility)_\w+ (\(.*\))", text):
        return Header(text, "H", measure=form) if (form := henry.parse(volatility[1])) else None
    log = re.match(r"(?i)-? ?(?:ln|log ?10|log|lg)(?![a-z])", text)
    rest = henry.unwrapped(text[log.end() :]) if log else text
    if not (word := _HENRY.match(rest)):
        return None
    unit = re.sub(r"^[ ,]*(?:k_?H|H)(?![A-Za-z])", "", rest[word.end() :])
    form = henry.parse(f"{log[0] if log else ''} {henry.unwrapped(unit)}".strip())
    return Header(text, "H", measure=form) if form or len(word[0]) > 1 else None


def _partial_pressure(text: str) -> Header | None:
    named = re.fullmatch(r"(?i:partial[ _]pressure(?: of)?|p)[_ (]*([A-Za-z][\w -]*?)\)? ?[(\[/,_] ?(.+?)[)\]]?", text)
    if named and _is_shipped(named[1]) and is_unit(named[2], "P"):
        return Header(text, "partial", named[2], about=named[1])
    if "partial" in text.lower() and (plain_header := _condition(re.sub(r"(?i)partial[ _]?", "", text), "P")):
        return Header(text, "partial", plain_header.unit) if plain_header.role == "P" else None
    return None


def _composition(text: str) -> Header | None:
    lower, folded = text.lower(), concentration.folded(text)
    base, rest = concentration.logarithm(folded)
    unscaled = _QUALIFIER.sub("", _POWER.sub("", rest if base else lower)).strip(" ×*·⋅(" if base else " ×*·⋅")
    symbol = re.match(r"\d* ?([xy])(?![a-z])", unscaled) or re.match(r"([xy])(?:[A-Z]|exp|gas|sol|calc)", text)
    symbol = symbol or re.match(r"solubility\W+([xy])(?![a-z])", unscaled)
    molar = symbol or _MOLE_FRACTION.search(lower) or re.search(r"mole? ?%|^z[\d_]", lower)
    found = concentration.find(rest)
    if not (molar or found or base or _SOLUBILITY.search(lower) or _CONCENTRATION.search(rest)):
        return None
    if _CALCULATED.search(lower) or re.search(r"feed|purity", lower) or (_PROPERTY.search(folded) and not symbol):
        return Header(text)
    measure, about = measure_of(text), _about(text)
    if measure and measure.is_fraction and measure.top == "mole" and not (molar or found):
        measure = None  # a bare "solubility", or its ppm, may be by mass
    if measure is None and re.fullmatch(r"m_\w+", text) and about and not about.isdigit():
        measure = concentration.parse("molality")
    vapour = bool(symbol and symbol[1] == "y") or bool(re.search(r"vapou?r|gas phase", lower))
    if measure and measure[:2] == ("mass", "mole") and "MMscf" not in measure.unit:
        return Header(text)  # a molar mass
    solubility = _SOLUBILITY.search(lower) or re.search(r"loading|ratio", lower)
    if about == "cosolvent" or (re.match(r"z[\d_]", lower) and about):
        return Header(text, "amount", measure=measure, about=about)
    if measure is None and not (molar or solubility or found or base or re.match(r"s(?![a-z])|.*conc", lower)):
        return None
    if about and not about.isdigit() and not (molar or solubility):
        return Header(text, "amount", measure=measure, about=about)
    return Header(text, "x" if measure or symbol else "x?", measure=measure, about=about, vapour=vapour)


def _condition(text: str, role: str) -> Header | None:
    bare = _QUALIFIER.sub("", text).strip(" _")
    if word := _WORDS[role].match(bare):
        unit = re.sub(r"[()\[\]{}]", " ", bare[word.end() :]).strip(" /_,.:-")
        if not unit or is_unit(unit, role):
            return Header(text, role, unit)
        return Header(text, role + "?")
    if re.fullmatch(r"T[KCF]|P(?:bar|[kM]?Pa|atm)|(?i:temp(?:erature)?[KCF]|press(?:ure)?(?:bar|[kM]?Pa|atm))", bare):
        return Header(text, role, re.sub(r"(?i:temp(erature)?|press(ure)?)|^[TP]", "", bare, count=1))
    last = re.split(r"[(\[/_ ,]", text.strip(" )]"))[-1]
    if len(last) < 6 and re.fullmatch(r"°?[KCF]|deg[CF]" if role == "T" else r"(?i)[kmg]?pa|bar|atm|psia?", last):
        return Header(text, role + "?", last)
    if re.search(r"(?i)temperature" if role == "T" else r"(?i:pressure)|^[Pp]_?[A-Z]", text):
        return Header(text, role + "?")
    return None


@lru_cache(4096)
def read_header(cell: str | float) -> Header:
    text = plain(cell[: limits.TEXT.most]) if isinstance(cell, str) else f"{cell:g}"
    lower = text.lower()
    for role, pattern in _LABELS.items():
        if re.fullmatch(pattern, re.sub(r"[\W_\d]", "", lower)):
            number = re.search(r"\d|$", text)
            return Header(text, role, about=number[0] if number else "")
    if len(text) > 80:
        return Header(text)
    if _UNCERTAINTY.search(lower):
        of_condition = re.search(r"(?<![a-z])(?:t|p|temp\w*|press\w*|k|bar|[km]?pa|rho|ρ)(?![a-z])", lower)
        relative = bool(re.search(r"%|ur ?\(|u_r|rsd|rel", lower)) and not re.search(r"(wt|mass|mol) ?%", lower)
        return Header(text, "spread" if of_condition else "uncertainty", "", measure_of(text), relative)
    for role, pattern in _CONDITIONS.items():
        if re.fullmatch(pattern, lower.replace("_", " ")):
            return Header(text, role)
    if settings(text) and re.fullmatch(rf"(?:[TtPp] ?= ?)?{SETTING}", text):
        return Header(text, "x?")
    found = _henry(text) or _partial_pressure(text) or _composition(text)
    return found or _condition(text, "T") or _condition(text, "P") or Header(text)
