"""The unit that a header, a cell or an argument states, with any power of ten beside it."""

import math
import re

from fastsol.analysis.measures import concentration
from fastsol.analysis.measures.concentration import Measure
from fastsol.io.measurements.sheets.numbers import plain
from fastsol.io.measurements.sheets.remarks import SETTING, settings
from fastsol.quantities import SI_UNITS
from fastsol.units import conversion

POWER = re.compile(
    r"[x×*·⋅/]? ?(?:10 ?(?:\^|\*\*|(?=-))[({]?([-+]?\d+)[)}]?|(?<![\d.])(?:10?)?e([-+]?\d+)|(?<![\w.^])1(0+)(?![\d^.]))"
)
MOLE_FRACTION = re.compile(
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
_OTHER_UNIT = re.compile(r"/ ?[a-z]|(?<![a-z_])(?:[muμn]?m|w|v|m?mol|[mk]?g|m?l|gew|masse\w*|poids|peso)(?![a-z])")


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


def without_conditions(text: str) -> str:
    """Less any temperature or pressure, and any count of replicates."""
    text = re.sub(SETTING, lambda match: "" if settings(match[0]) else match[0], plain(text))
    return re.sub(r"(?<![A-Za-z])[nN] ?= ?\d+", "", text)


def fraction_scale(text: str) -> float | None:
    """The factor to a mole fraction that a header or unit implies; None if it is not, or not clearly, one."""
    text = without_conditions(text).lower()
    if _NOT_MOLAR.search(text):
        return None
    scale = 1.0
    for pattern, share in _SHARES.items():
        text, count = re.subn(rf"(?<![a-z])(?:{pattern})", " ", text)
        scale *= share**count
    text = MOLE_FRACTION.sub(" ", text)
    # A mole fraction is below 1, so 10^4 y and y (×10^-4) can only mean the same thing.
    for power in POWER.finditer(text):
        scale *= float(f"1e-{abs(int(power[1] or power[2] or len(power[3])))}")
    # What is left may name a component, as in y2, x_CO2 and x(1); any other number is a factor that we can't read.
    rest = re.sub(r"[a-z]\d\d?(?!\d)|[_(]\d\)?(?!\d)|\(?-\)?", "", POWER.sub(" ", text))
    return None if re.search(r"\d", rest) or _OTHER_UNIT.search(rest) or not 0 < scale < math.inf else scale


def _power_beside(before: str, after: str, is_fraction: bool) -> float | None:
    """The factor from a power of ten beside a unit. Only a fraction, which is below 1, can't be misread."""
    before, after = (
        re.sub(r"(?<![a-z])[a-z]+ ?\d\d?(?![\d^])(?<!10)|[a-z]\d+[a-z][a-z\d]*", "s", part) for part in (before, after)
    )
    powers = [*POWER.finditer(before), *POWER.finditer(after)]
    if len(powers) > 1 or re.search(r"\d", POWER.sub("", before) + POWER.sub("", after)):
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
    text = without_conditions(text)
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
