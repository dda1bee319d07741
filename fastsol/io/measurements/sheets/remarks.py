"""What the text around a table says of its rows: a temperature or a pressure, a system, or a factor on x."""

import re
from typing import NamedTuple

from fastsol.io.measurements.sheets.numbers import plain
from fastsol.substances import names

SETTING = r"(?<![\w.,^])(-?\d+(?:[.,]\d+)?) ?(°? ?[A-Za-z]+)(?![\w/])"
_UNITS = {"T": r"K|° ?[CF]|deg[CF]|C", "P": r"[kMGh]?Pa|m?bar|atm|psia?|[Tt]orr|mmHg"}
_NAMED = {
    role: re.compile(rf"(?i)(?:^\W*|[,;(] ?|\b(?:at|and|for|with) |\d ?\S+ )(?:{words}) ?(?:[=:]|of|was|is)? ?$")
    for role, words in (("T", r"t|θ|temp\w*\.?|isotherm"), ("P", r"p|(?:total )?press\w*\.?|isobar"))
}
_FACTOR = re.compile(
    r"(?i)(?<!\d)(?<!\d )(?:[×*·] ?10\^|\bx ?10\^|\bppm\b|\bmol ?%)"
    r"|10\^-?\d ?[×*·]? ?[xy]\d?\b|(?:multiplied|divided) by"
)


class Setting(NamedTuple):
    digits: str
    unit: str
    certain: bool = True


def _without_spread(text: str) -> str:
    return re.sub(r"(\()?(?<!\d)(\d++(?:[.,]\d+)?) ?(?:±|\+/?-) ?\d+(?:[.,]\d+)?(?(1)\))", r"\2", plain(text))


def _only(found: list[Setting]) -> dict[str, Setting]:
    stated = {role: [one for one in found if re.fullmatch(units, one.unit)] for role, units in _UNITS.items()}
    return {role: max(ones) for role, ones in stated.items() if len({one[:2] for one in ones}) == 1}


def settings(cell: str) -> dict[str, Setting]:
    """Each condition that a cell or a header such as "y at 35 °C" states just once."""
    return _only([Setting(*pair) for pair in re.findall(SETTING, _without_spread(cell))])


def conditions(line: str) -> dict[str, Setting]:
    """The same for prose, which also quotes melting points and uncertainties.

    "T = 308 K" and a line that holds nothing else are certain; "at 35 °C" and "run 2, 35 °C" are likely.
    """
    text, found = _without_spread(line), []
    bare = not re.search(r"\w", re.sub(SETTING, "", text))
    for match in re.finditer(SETTING, text):
        before = text[: match.start()] if match.start() < 80 else "…x" + text[match.start() - 80 : match.start()]
        role = "T" if re.fullmatch(_UNITS["T"], match[2]) else "P"
        certain = bare or bool(_NAMED[role].search(before))
        if certain or re.search(rf"(?i)(?:^|[,;(@]| -|\bat|\band|\d:| {role} ?=) ?$", before):
            found.append(Setting(match[1], match[2], certain))
    return _only(found)


def states_factor(line: str) -> bool:
    return bool(_FACTOR.search(plain(line)))


def system(line: str) -> dict[str, str]:
    """The solute or solvent that a heading announces. A lone name counts as the solute."""
    found = {}
    for role, words in (("solute", "solute|compound|drug|substance"), ("solvent", "solvent")):
        if labelled := re.search(rf"(?i)\b(?:{words}) ?[:=] ?(.+?)(?=[,;] | at | \(| solvent|$)", line):
            found[role] = labelled[1]
    if found:
        return found
    text = re.sub(r"(?i)^(table \w+\W+)?(system ?[:=] ?|solubility( of)? )?", "", line.strip())
    text = re.split(r" at |[,;] | \((?!\d\))", text)[0].strip(" :.")
    parts = re.split(r"(?i)(?:^| )in (?:supercritical )?| \+ ", re.sub(r" ?\(\d\)", "", text), maxsplit=1)
    return {
        role: name
        for role, name in zip(("solute", "solvent"), parts, strict=False)
        if 2 < len(name) < 60 and names.is_name(name)
    }
