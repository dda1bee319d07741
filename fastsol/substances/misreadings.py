"""Signs that the database's entry for a name is some other substance: its monomer, its parent, its salt or an isomer.

The database lists whatever was ever deposited as a synonym, so each kind of mix-up is tested for here.
"""

import re
from typing import Any

_POLYMER = re.compile(
    r"\bpoly(?!thiazide|myxin|oxin|datin|god|phyllin|por)|polymer|oligomer|\bresin|\blatex|\brubber|\bnylon|\bfib(er|re)s?\b"
)
# Each with an element that it must bring, or else it makes the structure one of several parts.
_ELEMENTS = {"sodium": "Na", "potassium": "K", "lithium": "Li", "calcium": "Ca", "magnesium": "Mg", "zinc": "Zn"}
_ELEMENTS |= {"hydrochloride": "Cl", "hcl": "Cl", "hydrobromide": "Br", "hydroiodide": "I"}
_MULTIPLE = r"(?:mono|di|tri|tetra|penta|hexa|hepta|octa|nona|deca|hemi|sesqui|bi)?"
_ADDITION = re.compile(rf"\b{_MULTIPLE}({'|'.join(_ELEMENTS)})\b")
_HYDRATE = re.compile(rf"\b{_MULTIPLE}hydrate\b")
_ANION = re.compile(r"(.+?),? (?:\S+[ai]te|\S+ide|salt)(?: salt)?(?: \(\d:\d\))?")
_OPPOSITES = (("cis", "trans"), ("e", "z"), ("d", "l"), ("r", "s"), ("+", "-"), ("d", "dl"), ("l", "dl"))
_STEREO = re.compile(r"\b(cis|trans)\b|^(d|l|dl)-|\(([ezrs+-])\)")


def _stereo(name: str) -> set[str]:
    return {"".join(found) for found in _STEREO.findall(name)}


def objection(name: str, entry: Any, is_main: bool) -> str | None:
    """What the entry is to the substance of this lower-case name, if it is not that substance."""
    main, synonyms = entry.common_name.lower(), {synonym.lower() for synonym in entry.synonyms}
    if _POLYMER.search(name):
        return "a monomer or fragment of it"
    elements, parts = re.findall("[A-Z][a-z]?", entry.formula), entry.smiles.split(".")
    if any(_ELEMENTS[word] not in elements for word in _ADDITION.findall(name)):
        return "its parent"
    if f"epi{name}" in synonyms:
        return "an isomer"
    if is_main:
        return None
    if _HYDRATE.search(name) and len(parts) == 1 and not _HYDRATE.search(main):
        return "its anhydrous form"
    if len(parts) == 1 and (salt := _ANION.fullmatch(name)) and salt[1] == main:
        return "its parent"
    if len(parts) > 1 and re.match(rf"{re.escape(name)} [a-z]", main):
        return "a salt or solvate of it"
    mine, theirs = _stereo(name), _stereo(main)
    if mine.isdisjoint(theirs) and any({a, b} <= mine | theirs and not {a, b} <= mine for a, b in _OPPOSITES):
        return "an isomer"
    return None


def names_one_isomer(name: str) -> bool:
    return bool(_stereo(name) & {"cis", "trans"})
