"""What a column's header says: which quantity it holds, and of which substance."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from fastsol import limits
from fastsol.analysis.measures import concentration, henry
from fastsol.analysis.measures.concentration import Measure
from fastsol.io.measurements.sheets.numbers import plain
from fastsol.io.measurements.sheets.remarks import SETTING, settings
from fastsol.io.measurements.stated_units import MOLE_FRACTION, POWER, is_unit, measure_of, without_conditions
from fastsol.substances import common, structures
from fastsol.substances.common import fold

_EDGE = r"(?![^\W\d_])"  # no letter follows
_WORDS = {
    "T": re.compile(rf"(?:temp[eé]ratur[ea]?|temp|t|θ){_EDGE}\.?", re.IGNORECASE),
    "P": re.compile(rf"(?:pressure|pressione?|presi[oó]n|press[aã]o|press?|druck|p){_EDGE}\.?", re.IGNORECASE),
}
_QUALIFIER = re.compile(
    r"(?<![a-z])(?:exp(?:t|tl|erimental)?|total|tot|abs(?:olute)?|measured|meas|obs|in|equilibrium|system|operating)(?![a-z])\.?",
    re.I,
)
_CALCULATED = re.compile(
    r"(?<![a-z])[xy]?\d?(?:cal|calc(?!i)\w*|pred(?!n)\w*|model|fit\w*|corr\w*|ideal|id"
    r"|apel\w*|nrtl|uniquac|unifac)(?![a-z])"
)
_UNCERTAINTY = re.compile(
    r"(?<![a-z])(?:u(?:[rc]|95)?(?= ?[(_])|sd|rsd|std\w*|st\.? ?dev\w*|standard ?dev\w*|uncert\w*|err(?:or)?|sigma)"
    r"(?![a-z])|[σ±δ]"
)
# The end of "solubility ± SD", whose cells hold both numbers.
_WITH_UNCERTAINTY = re.compile(r"(?i)(?<=[\w)]) ?(?:±|\+/-) ?(?:s\.?d\.?|s\.?e\.?m?|std\w*|σ|u(?:\(\w+\))?)(?![a-z])")
_LABELS = {
    "phase": r"phase(name|type)?|state",
    "cosolvent": r"(cosolvent|modifier|entrainer|salt)(name)?",
    "solute": r"(component)?solute(name)?|(drug|compound)(name)?|substance|gas|solid|name|system|component|chemical"
    r"|species",
    "solvent": r"(component)?solvent(name)?|liquid",
}
_NOT_SOLUTE = re.compile(r"co.?solvent|modifier|entrainer")
_SOLUBILITY = re.compile(r"solubilit|löslichkeit|(?<![a-z])sol(?![a-z])")
_CONCENTRATION = re.compile(r"conc|content|loading|ratio|molality|molarity|frac|^\W*(?:10\S* ?)?[scmbwxyα]\d?(?![a-z])")
_PROPERTY = re.compile(
    r"(?<![a-z])(?:densit|dichte|(?:dens|rho|rate|yield|recovery)(?![a-z])|flow|molar mass|molecular)"
    r"|ρ|^(?:m[wr]|d)(?![a-z])"
)
_BY_VOLUME = re.compile(r"(?i)vol(?:ume)?[ _.-]*(?:%|frac\w*)|%[ (]*(?:v/v|vol\b|by volume)|v/v ?%?|[φϕ]")
_SALT_CONTENT = re.compile(r"(?i)salinity|ionic strength|(?-i:TDS|^I ?[(\[/])")
_HENRY = re.compile(
    r"(?i:henry(?:['’]?s)?(?:[ _]law)?(?:[ _](?:constant|coefficient))?)"
    r"|(?<![A-Za-z])(?:[kK]_?[Hh]|HLC|He?)(?:_?[cxbp][pc]|_?\d(?:,?\d)?)?(?![a-z\d])"
)
_CONDITIONS = {
    "salinity": r"salinity(\W*(psu|pss|ppt|g/kg|‰)\W*)?|s\W*(psu|pss|‰)\W*",
    "gas_fraction": r"gas fraction",
    "unit": r"(solubility )?units?",
}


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
    solvent: str = ""  # as in "solubility in ethanol"

    @property
    def symbol(self) -> str:
        """The letter of its quantity in lower case, as in "10^3 x2"; for an uncertainty, that of u(x) or Δx."""
        if self.role == "uncertainty":
            found = re.search(r"(?i)(?:[(_σδ]|\bof )(?:ln ?|log ?)?([a-z])(?![a-z/=])", self.text)
        else:
            found = re.match(r"(?i)\W*(?:10\S*? ?)?(?:ln|log)?\W*([a-z])(?![a-z])", self.text)
        return "h" if self.role == "H" else found[1].lower() if found else ""

    @property
    def scale(self) -> float | None:
        """What takes it to a mole fraction, if it is one."""
        return self.measure.size if isinstance(self.measure, Measure) and self.measure.is_mole_fraction else None


def is_shipped(name: str) -> bool:
    """The database is not asked: it is slow, and has nearly any word among its synonyms."""
    return fold(name) in common.names() or fold(name) in structures.by_name()


def _solvent(text: str) -> str:
    named = re.search(r"(?<![A-Za-z])in[ _](.+?) ?(?:[(\[/]|, | at |$)", text)
    return named[1] if named and len(named[1]) > 2 and is_shipped(named[1]) else ""


def _about(text: str) -> str:
    """The substance or the component's number that a header names, as in x_CO2, NaCl (mol/kg) or w1."""
    name = re.sub(
        r"(?i)(?:mole?|molar|mass|weight|wt)[ _.-]*(?:frac\w*|%)|molality|solubility|concentration|%"
        r"|(?<![a-z])(?:of|conc\.?)(?![a-z])",
        " ",
        _BY_VOLUME.sub(" ", text),
    ).strip()
    name = re.sub(
        r"^\W*(?:10\S* ?)?[xywzmcbpPS](?:[_ ]|(?=[A-Z(]))",
        "",
        _QUALIFIER.sub("", re.split(r"(?<![a-z])in(?![a-z])", name)[0]),
    )
    for word in (name, *re.split(r"[(\[/)\]]|, |(?<=\w)_", name)[:2]):
        if len(word := word.strip(" _,()")) > 1 and is_shipped(word):
            return word
    index = re.search(r"(?<![A-Za-z])[xywz]_?\(?([1-3])(?!\d)", text)
    return index[1] if index else "cosolvent" if _NOT_SOLUTE.search(text.lower()) else ""


def _henry(text: str) -> Header | None:
    if worded := re.search(r"(?i)bunsen|ostwald", text):
        scaled = re.search(r"\d|(?i:ml ?/ ?l)", without_conditions(text))
        return Header(text, "H", measure=None if scaled else henry.parse(worded[0]))
    if re.fullmatch(r"(?i)(?:log ?(?:10)?|ln)?[ (]*K_?aw\)?", text):
        return Header(text, "H", measure=henry.parse(text.replace("_", "")))
    if own := henry.parse(text.partition(" ")[0]) if re.match(r"(solubility|volatility|air|water)_", text) else None:
        return Header(text, "H", measure=own)
    if unit := re.match(
        r"(?i)(?:solubility|volatility|s(?= ))\w* ?([(\[].*(?:pa|bar|atm).*[)\]])", without_conditions(text)
    ):
        return Header(text, "H", measure=form) if (form := henry.parse(unit[1])) else None
    log = re.match(r"(?i)-? ?(?:ln|log ?10|log|lg)(?![a-z])", text)
    rest = henry.unwrapped(text[log.end() :]) if log else text
    if not (word := _HENRY.match(rest)):
        return None
    rest, gas = re.sub(r"^[ ,]*(?:k_?H|H)(?![A-Za-z])", "", rest[word.end() :]), ""
    if (named := re.match(r"(?: of |[_(])?([A-Z][A-Za-z\d]+)\)?", rest)) and is_shipped(named[1]):
        rest, gas = rest[named.end() :], named[1]
    elif rest[:1].isalpha():  # a formula, such as H2O or HCl
        return None
    form = henry.parse(f"{log[0] if log else ''} {henry.unwrapped(rest)}".strip())
    # A short symbol is Henry's constant only by its unit: H2 and He are gases too.
    is_clear = re.match(r"(?i)henry|k|h_?[cxbp]|hlc", word[0]) or (log and not rest)
    return Header(text, "H", measure=form, about=gas) if form or is_clear else None


def _partial_pressure(text: str) -> Header | None:
    unit = r" ?[(\[/,_] ?(.+?)[)\]]?"
    named = re.fullmatch(rf"(?i:partial[ _]pressure(?: of)?|p)[_ (]*([A-Za-z][\w -]*?)\)?{unit}", text)
    named = named or re.fullmatch(rf"(.+?)[ _](?i:partial[ _]pressure){unit}", text)
    if named and is_shipped(named[1]) and is_unit(named[2], "P"):
        return Header(text, "partial", named[2], about=named[1])
    if "partial" in text.lower() and (plain_header := _condition(re.sub(r"(?i)partial[ _]?", "", text), "P")):
        return Header(text, "partial", plain_header.unit) if plain_header.role == "P" else None
    return None


def _part_of_solvent(text: str) -> Header | None:
    """Those whose units are no measure of solubility, or that leave the substance or the basis open."""
    if _SOLUBILITY.search(text.lower()):
        return None
    if _SALT_CONTENT.match(text):
        return Header(text, "amount")
    if _BY_VOLUME.search(text) and (about := _about(text)) and not about.isdigit():
        return Header(text, "amount", about=about)
    if "%" in text and len(name := text.strip("%() ")) > 2 and is_shipped(name):
        return Header(text, "amount")  # but by what?
    return None


def _density(text: str) -> Header | None:
    """The solution's, by mass."""
    named = re.match(r"(?i)(?:(?:saturated )?solution[ _])?(?:density(?: of solution)?|rho|ρ|d)(?![a-z])", text)
    unit = concentration.parse(henry.unwrapped(text[named.end() :])) if named else None
    return Header(text, "density", measure=unit) if unit and unit[:2] == ("mass", "volume") and not unit.base else None


def _composition(text: str) -> Header | None:
    if (joined := re.match(r"[mw]([A-Z]\w+)", text)) and is_shipped(joined[1]):  # as in mNaCl
        header = _composition(f"{text[0]}_{text[1:]}")
        return header and header._replace(text=text)
    lower, folded = text.lower(), concentration.folded(text)
    base, rest = concentration.logarithm(folded)
    unscaled = _QUALIFIER.sub("", POWER.sub("", rest if base else lower)).strip(" ×*·⋅(")
    symbol = re.match(r"\d* ?([xy])(?![a-z])", unscaled) or re.match(r"([xy])(?:[A-Z]|exp|gas|sol|calc)", text)
    symbol = symbol or re.match(r"solubility\W+([xy])(?![a-z])", unscaled)
    molar = symbol or MOLE_FRACTION.search(lower) or re.search(r"mole? ?%|^z[\d_]", lower)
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
    solubility = _SOLUBILITY.search(lower) or re.search(r"loading|(?<![a-z])ratio", lower)
    if about == "cosolvent" or (re.match(r"z[\d_]", lower) and about):
        return Header(text, "amount", measure=measure, about=about)
    if measure is None and not (molar or solubility or found or base or re.match(r"s(?![a-z])|.*conc", unscaled)):
        return None
    if about and not about.isdigit() and not (molar or solubility):
        return Header(text, "amount", measure=measure, about=about)
    return Header(
        text, "x" if measure or symbol else "x?", measure=measure, about=about, vapour=vapour, solvent=_solvent(text)
    )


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
    if len(text) > 80 or re.fullmatch(r"(?:(?i:final|initial|equilibrium|buffer)[ _])?pH", text):
        return Header(text)
    if _WITH_UNCERTAINTY.search(text):
        value = read_header(re.sub(r"(?i)\(mean, ", "(", _WITH_UNCERTAINTY.sub("", text)))
        return value._replace(text=text)
    if _UNCERTAINTY.search(lower):
        of_condition = not re.search(r"\(k?_?h\)", lower) and re.search(
            r"(?<![a-z])(?:t|p|temp\w*|press\w*|k|bar|[km]?pa|rho|ρ)(?![a-z])", lower
        )
        relative = bool(re.search(r"%|ur ?\(|u_r|rsd|rel", lower)) and not re.search(r"(wt|mass|mol) ?%", lower)
        measure = measure_of(re.sub(r"\([wm]\d?\)", "(x)", text))  # there w and m are symbols, and not units
        return Header(text, "spread" if of_condition else "uncertainty", "", measure, relative)
    for role, pattern in _CONDITIONS.items():
        if re.fullmatch(pattern, lower.replace("_", " ")):
            return Header(text, role)
    if settings(text) and re.fullmatch(rf"(?:[TtPp] ?= ?)?{SETTING}", text):
        return Header(text, "x?")
    found = _density(text) or _henry(text) or _partial_pressure(text) or _part_of_solvent(text) or _composition(text)
    return found or _condition(text, "T") or _condition(text, "P") or Header(text)
