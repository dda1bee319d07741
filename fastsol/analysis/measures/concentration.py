"""A measure of concentration: moles or mass of solute, per moles, mass or volume of the solution or of the solvent."""

import math
import re
import unicodedata
from typing import Any, NamedTuple

import numpy as np

from fastsol.analysis.measures.solution import Solution
from fastsol.physical_constants import GAS_CONSTANT, STANDARD_PRESSURE
from fastsol.quantities import Quantity

SOLUTION, SOLVENT, UNCLEAR = "solution", "solvent", ""
ABSORBENT = "absorbent"  # what a loading is per: all of a pure solvent, but often just one part of a mixed one

_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "u": 1e-6, "n": 1e-9}
# Moles in a million cubic feet of ideal gas at 60 degF and 1 atm.
_MMSCF = 1e6 * 0.3048**3 * STANDARD_PRESSURE / (GAS_CONSTANT * (60 + 459.67) / 1.8)
_UNITS = {
    **{f"{prefix}g": ("mass", size / 1e3) for prefix, size in _PREFIXES.items()},
    **{f"{prefix}mol": ("mole", size) for prefix, size in _PREFIXES.items()},
    **{f"{prefix}l": ("volume", _PREFIXES[prefix] / 1e3) for prefix in ("", "m")},
    "dl": ("volume", 1e-4),
    "dm3": ("volume", 1e-3),
    "cm3": ("volume", 1e-6),
    "cc": ("volume", 1e-6),
    "m3": ("volume", 1.0),
    "lb": ("mass", 0.45359237),
    "mmscf": ("mole", _MMSCF),
}
_SPELLED = {
    "grams?": "g",
    "kilograms?": "kg",
    "mcg": "ug",
    "kgw": "kg water",
    "kgsw": "kg seawater",
    "moles?": "mol",
    "molal": "molality",
    "lit(?:re|er)s?": "l",
    "lbs": "lb",
    "wppm": "ppmw",
    "per": "/",
}
_TOP = "|".join(name for name, (kind, _) in _UNITS.items() if kind != "volume" and name != "mmscf")
_BOTTOM = "|".join(sorted(_UNITS, key=len, reverse=True))
_COUNT = r"(?:(?P<count>1(?:0{1,6}))|10\^(?P<power>\d))?"
_RATIO = re.compile(
    rf"(?<![a-z])(?P<top>{_TOP})(?: (?:of )?[a-z][\w-]*| ?\([\w ]+\))? ?/ ?(?P<open>\()?{_COUNT} ?(?P<bottom>{_BOTTOM})"
    rf"(?![a-z\d^])(?(open)\)?)(?:[ -]?\(?(?:of )?(?:the )?(?P<of>[a-z][\w.]*(?: [a-z]+){{0,2}}))?"
)
_INVERSE = re.compile(rf"(?<=[a-z])[ .·*]+\(?((?:10+ ?)?)(?:(d?m|cm)\^?-3|({_BOTTOM})\)?\^?-1)(?!\d)")
_WHOLE = re.compile(
    r"\b(?:solutions?|sol|soln|sln|sat|satd|saturated|total|mix|mixture|brine|sea ?water|sw|wet gas|liquor|sample"
    r"|lösung|lsg|soluci[oó]n|disoluci[oó]n|solu[cç][aã]o|soluzione)\b"
)
# Words that may follow a unit, and say nothing of what it is per.
_REMARK = re.compile(
    r"\b(?:at|in|for|by|from|with|exp|expt|exptl|experimental|measured|meas|obs|observed|mean|avg|average|this|run"
    r"|lit|literature|value|approx)\b.*"
)
_PER_PRESSURE = re.compile(r"(?<![a-z])(?:[kmh]?pa|m?bar|atm)(?![a-z])")
_BY_MASS = r"wt|mass|weight|w/w|m/m|gew|masse|poids|peso"
_SHARES = {"%": 1e-2, "percent": 1e-2, "‰": 1e-3, "ppm": 1e-6, "ppb": 1e-9}
_NAMES = {
    ("mole", "mole", SOLUTION): "mole_fraction",
    ("mole", "mole", SOLVENT): "mole_ratio",
    ("mass", "mass", SOLUTION): "mass_fraction",
    ("mass", "mass", SOLVENT): "mass_ratio",
    ("mole", "mass", SOLVENT): "molality",
    ("mole", "mass", SOLUTION): "amount_content",
    ("mass", "volume", SOLUTION): "mass_concentration",
    ("mole", "volume", SOLUTION): "molarity",
    ("mass", "mole", SOLUTION): "content",
}


class Measure(NamedTuple):
    top: str = "mole"  # of the solute: mole or mass
    bottom: str = "mole"  # mole, mass or volume
    of: str = SOLUTION  # what the bottom is of
    size: float = 1.0  # of one unit, in SI
    unit: str = "1"
    base: float = 0.0  # of its logarithm, if it is one; below 1 for a negated logarithm
    per: str = ""  # the word by which the text named the solvent, such as "water"

    @property
    def is_fraction(self) -> bool:
        return self.top == self.bottom and self.of == SOLUTION

    @property
    def is_mole_fraction(self) -> bool:
        return self.is_fraction and self.top == "mole" and not self.base

    @property
    def quantity(self) -> Quantity:
        name = _NAMES.get(self[:3], f"{self.top}_per_{self.of}_{self.bottom}")
        meaning = f"{self.top} fraction of solute" if self.is_fraction else f"solute per {self.bottom} of {self.of}"
        meaning = meaning.replace("per mole of", "per amount of")
        if not self.base:
            return Quantity(name, self.unit, meaning)
        log = ("minus_" if self.base < 1 else "") + ("ln" if abs(math.log(self.base)) < 2 else "log10")
        return Quantity(f"{log}_{name}", "1", f"{log} of the {meaning}" + f", in {self.unit}" * (self.unit != "1"))

    def __str__(self) -> str:
        return self.quantity.long_name + f", in {self.unit}" * (self.unit != "1" and not self.base)

    def _terms(self, solution: Solution) -> tuple[Any, Any, Any]:
        """a, b and c of the measure x a/(x b + (1 - x) c), in SI."""
        top = solution.solute("mass") if self.top == "mass" else 1.0
        if self.of == SOLVENT:
            return top, 0.0, solution.solvent(self.bottom)
        return top, *solution.shares(self.bottom)

    def from_x(self, x: Any, solution: Solution) -> Any:
        a, b, c = self._terms(solution)
        with np.errstate(all="ignore"):
            value = x * a / (x * b + (1 - x) * c) / self.size
            return np.log(value) / math.log(self.base) if self.base else value

    def to_x(self, value: Any, solution: Solution) -> Any:
        a, b, c = self._terms(solution)
        with np.errstate(all="ignore"):
            value = (self.base**value if self.base else value) * self.size
            return value * c / (a + value * (c - b))


def folded(text: str) -> str:
    """In lower case, with units written one way: mol kg^-1 as mol/kg, and cubes as m3."""
    text = unicodedata.normalize("NFKC", re.sub("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text)).replace("−", "-")
    text = re.sub(r"(?:(?<=[(\[/] )|(?<=[(\[/_,])|(?<=in )|^)([mμun]?)M(?=[)\]]|$)", r"\1mol/L", text)
    text = re.sub(r"(?<=_)([mu]?g|m?mol)_(?=(?:100)?(?:m?l|kg)$)", r"\1/", text.lower().replace("μ", "u"))
    text = " ".join(text.replace("_", " ").replace("[", "(").replace("]", ")").split())
    text = text.replace("mol frac", "mole frac").replace("mole frac", "molar frac")
    for words, unit in _SPELLED.items():
        text = re.sub(rf"(?<![a-z]){words}(?![a-z])", unit, text)
    text = _INVERSE.sub(lambda match: f"/{match[1]}{match[3] or match[2] + '3'}", text)
    return re.sub(r"m\^3", "m3", text)


def logarithm(text: str) -> tuple[float, str]:
    """The base of any logarithm that folded text takes, and the rest of the text."""
    match = re.search(
        r"(?<![a-z])(- ?|minus )?(ln|log ?e(?![a-z])|log ?10|log|lg)(?:(?![a-z])|(?=[sxyhc](?![a-z])))", text
    )
    if not match:
        return 0.0, text
    base = math.e if match[2] == "ln" or match[2].endswith("e") else 10.0
    return 1 / base if match[1] else base, f"{text[: match.start()]} {text[match.end() :]}".strip()


def _shown(unit: str) -> str:
    return re.sub(r"^(m|d)?l$", r"\1L", unit).replace("m3", "m^3").replace("mmscf", "MMscf").replace("u", "µ")


def _ratio(match: re.Match[str], rest: str) -> Measure:
    (top, above), (bottom, below) = _UNITS[match["top"]], _UNITS[match["bottom"]]
    count = int(match["count"] or 10 ** int(match["power"] or 0))
    size = above / (below * count)
    named = _REMARK.sub("", match["of"] or "").strip()
    if not named and re.search(r"loading|^α|^alpha", rest):
        named = ABSORBENT
    is_whole = _WHOLE.search(named) and "solvent" not in named if named else re.search(r"frac|content|molarity", rest)
    if is_whole or match["bottom"] == "mmscf":
        of = SOLUTION
    elif named or re.search(r"(?<![a-z])ratio|molality|/ solvent", rest):
        of = SOLVENT
    elif top == bottom == "mass":  # at a part in a million the two readings are one
        of = SOLUTION if size < 1.1e-6 else UNCLEAR
    else:  # by convention; oceanographers count micromoles per kilogram of seawater
        of = SOLVENT if (top, bottom) == ("mole", "mass") and size > 1.1e-6 else SOLUTION
    under = f"({count} {_shown(match['bottom'])})" if count > 1 else _shown(match["bottom"])
    per = re.sub(r"^(?:pure|dry) ", "", named) if of == SOLVENT and "solv" not in named else ""
    return Measure(top, bottom, of, size, f"{_shown(match['top'])}/{under}", per=per)


def find(text: str) -> tuple[Measure, str, str] | None:
    """The measure that folded text names, with the text before it and after it. Powers of ten are left in those."""
    if match := _RATIO.search(text):
        before, after = text[: match.start()], text[match.end() :]
        # Per unit of pressure it is a form of Henry's constant.
        return (
            None if _PER_PRESSURE.search(text, match.end("bottom")) else (_ratio(match, before + after), before, after)
        )
    share = re.search(r"%|percent|‰|(?<![a-z])pp[mb]", text)
    size, unit = (_SHARES[share[0]], share[0].replace("percent", "%")) if share else (1.0, "1")
    worded = (
        (rf"(?:{_BY_MASS})[ .-]*frac\w*|massenanteil", Measure("mass", "mass", SOLUTION, size, unit)),
        (r"(?:mol|molar)[ -]ratio", Measure(of=SOLVENT)),
        (r"loading", Measure(of=SOLVENT, per=ABSORBENT)),
        (r"(?:mass|weight)[ -]ratio", Measure("mass", "mass", SOLVENT)),
        (r"molality", Measure("mole", "mass", SOLVENT, 1.0, "mol/kg")),
        (r"molarity", Measure("mole", "volume", SOLUTION, 1e3, "mol/L")),
        (r"w/v", Measure("mass", "volume", SOLUTION, 10.0, "g/(100 mL)") if unit == "%" else None),
        (rf"(?<![a-z])(?:{_BY_MASS}|w)(?![a-z])|(?<=pp[mb])w", share and Measure("mass", "mass", SOLUTION, size, unit)),
    )
    for pattern, measure in worded:
        if measure and (match := re.search(pattern, text)) and (measure.top != "mole" or not share or "v" in match[0]):
            before, after = (re.sub(r"%|percent|‰|pp[mb]", " ", part) for part in text.split(match[0], 1))
            return measure, before, after
    return None


def parse(text: str) -> Measure | None:
    """From a unit alone, such as "g/100 g water", "mol%" or "log10(mol/L)"."""
    base, rest = logarithm(folded(text))
    bare = re.sub(r"[ ().-]|by |^of ", "", rest)
    if molar := re.fullmatch(r"(?:[xy]|molarfrac\w*|)|(?:mol|molar)?(%|percent|‰|pp[mb])(?:v|mol|mol/mol)?", bare):
        unit = {1e-6: "µmol/mol", 1e-9: "nmol/mol", 1e-2: "%", 1e-3: "mmol/mol"}.get(
            size := _SHARES.get(molar[1], 1.0), "1"
        )
        return Measure(size=size, unit=unit, base=base) if bare or base else None
    found = find("mass fraction" if bare == "w" else rest)
    if found is None or re.sub(
        r"[\W]|by|molality|molarity|loading|(mol|molar|mass) (ratio|fraction)", "", found[1] + found[2]
    ):
        return None
    has_remark = (match := _RATIO.search(rest)) and _REMARK.search(match["of"] or "")
    return None if has_remark else found[0]._replace(base=base)
