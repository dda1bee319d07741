"""From a name as someone typed it to one substance, or to a refusal that says why."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from fastsol.errors import InputError, warn
from fastsol.substances import common, database, molecule, structures, suggestions
from fastsol.substances.common import Identity, fold

# The database lists these as synonyms of one of their components.
_MIXTURES = re.compile(
    r"petroleum|naphtha$|benzine?$|ligroin|gasoline|petrol$|kerosene|kerosine|diesel|spirits?$|oil$|naturalgas|biogas"
    r"|syngas|^peg\d*$|lpg$|lng$|brine|seawater|vinegar|formalin|turpentine|paraffin|mix(ed|ture)|hexanes|heptanes"
    r"|xylenes?$"
)
_SHORT = 5  # letters; the database's names of this length are mostly the abbreviations of other fields
_LABEL = re.compile(r"[A-Za-z ]*[\s_#-]*\d+[a-z]?|[^a-z]*|\S*[=#@]\S*")
_ELEMENTS = ("B", "C", "P", "S")  # as solids, and not as the SMILES of their hydrides
_AMBIGUOUS = {
    "Co": "cobalt or carbon monoxide",
    "DIPA": "diisopropanolamine or diisopropylamine",
    "DMA": "dimethylacetamide or dimethylamine",
    "PO": "propylene oxide, phosphorus monoxide or polonium",
    "TEA": "triethanolamine or triethylamine",
}


def normal(name: str) -> str:
    """With plain digits and hyphens, and γ or ThermoML's .gamma. spelled as the database spells it."""
    text = re.sub("[‐-―−]", "-", unicodedata.normalize("NFKC", name)).strip()
    text = re.sub("[α-ω](?=[-,])", lambda letter: unicodedata.name(letter[0]).split()[-1].lower(), text)
    return re.sub(r"\.([a-z]{3,7})\.(?=[',-])", r"\1", text)


class Match(NamedTuple):
    identity: Identity | None
    certain: bool = False
    refusal: str = ""  # why there is no substance, where more can be said than that the name is unknown


def _listed(identities: Sequence[Identity]) -> str:
    more = f" and {len(identities) - 8} more" if len(identities) > 8 else ""
    return ", ".join(f"{identity.name} ({identity.cas})" for identity in identities[:8]) + more


def _shipped(key: str) -> Identity | None:
    if key in common.names():
        return common.names()[key]
    if not (entry := structures.by_name().get(key)):
        return None
    own = Identity(entry.name or entry.cas, entry.cas, entry.formula, "" if entry.cas else entry.smiles)
    return common.names().get(fold(entry.cas), own)


def _is_abbreviation(text: str) -> bool:
    letters = re.sub("[^A-Za-z]", "", text)
    unspoken = len(re.findall("[AEIOUY]", letters)) < 0.3 * len(letters)
    return len(letters) <= _SHORT or (letters.isupper() and len(letters) <= _SHORT + 2 and unspoken)


def _as_structure(text: str) -> molecule.Structure | None:
    """The molecule, if the text can be read as a SMILES."""
    if not re.fullmatch(r"(?:Cl|Br|[BCNOPSFIcnops0-9()=#@+\\/%.-]|\[[\w@+-]+])+", text) or text in _ELEMENTS:
        return None
    try:
        return molecule.structure(text)
    except ValueError:
        return None


def _smiles_refusal(text: str, structure: molecule.Structure) -> str:
    entry = structures.by_smiles().get(structure.smiles)
    known = entry and _shipped(fold(entry.cas or entry.name))
    readings = f"as a SMILES it is {known.name if known else structure.formula}"
    if candidates := database.by_formula(text):
        readings += f", and as a formula {_listed(candidates)}"
    return f"{readings}; give a name, or pass it as smiles={text!r}"


def _formula(text: str, candidates: list[Identity]) -> Match:
    if len(candidates) > 1:
        candidates.sort(key=lambda identity: (not common.constants(identity.cas), len(identity.name)))
        raise InputError(f"the formula {text!r} is ambiguous; give a name or CAS number: {_listed(candidates)}")
    # Letters alone can spell a formula by chance, as gasB does gallium antimonide.
    return Match(candidates[0], bool(re.search(r"[2-9]|^([A-Z][a-z]?){2,}$", text)))


def _in_database(text: str) -> Match:
    named, short = database.by_name(text), _is_abbreviation(text) and not database.is_element(text)
    if named and named.is_main and not (short or named.objection):
        return Match(named.identity, True)
    if _MIXTURES.search(fold(text)):
        return Match(None, refusal="it names a mixture; name one pure component")
    counted = bool(re.search(r"\d", text))
    if short or counted or not named:
        # Capitals are an abbreviation sooner than a formula in the wrong case.
        candidates = database.by_formula(text, any_case=counted or not text.isupper())
        structure = _as_structure(text)
        inorganic = candidates and re.fullmatch("(?:Cl|Br)CN|[NSP]O?(?:Cl|Br)", text)  # nobody means these as SMILES
        if structure and not inorganic and [candidate.formula for candidate in candidates] != [structure.formula]:
            return Match(None, refusal=_smiles_refusal(text, structure))
        if candidates and (counted or not text.islower() or len(text) == 1 or not _as_structure(text.upper())):
            return _formula(text, candidates)
    if short and (readings := [named.identity] if named else database.by_formula(text)):
        return Match(
            None, refusal=f"it is no abbreviation that fastsol lists; if you mean {_listed(readings)}, give that number"
        )
    if named and named.objection:
        return Match(None, refusal=f"the database has only {_listed([named.identity])}, which is {named.objection}")
    return Match(named and named.identity)


@lru_cache(maxsize=16384)
def _search(text: str) -> Match:
    if readings := _AMBIGUOUS.get(text.upper() if text.islower() else text):
        return Match(None, refusal=f"it can mean {readings}; write the one that you mean")
    if identity := _shipped(key := fold(text)):
        return Match(identity, True)
    if re.fullmatch(r"\d{2,7}-\d\d-\d", text):
        return Match(database.by_cas(text), True)
    # The database's refrigerant numbers are catalogue codes of unrelated chemicals.
    if re.fullmatch(r"r[ce]?\d+[a-z()]*|[ce]?\d+[a-z]?", key):
        return Match(None)
    found = _in_database(text)
    return found._replace(identity=found.identity and (_shipped(fold(found.identity.cas)) or found.identity))


def identify(name: str, described: bool = False) -> Identity | None:
    """The substance that this name means; None for a name that no table knows.

    One that its user has `described` with constants is new, unless the match is beyond doubt.
    """
    identity, certain, _ = _search(normal(name))
    if identity is None or (described and not certain):
        return None
    if not certain:
        warn(f"{name!r} is taken as {identity.name} (CAS {identity.cas}), from a synonym or formula; check that it is")
    return identity


def beside_structure(name: str) -> Identity | None:
    """What a name means that comes with a SMILES. Most are labels such as "compound 7", which need no search."""
    text = normal(name)
    if _LABEL.fullmatch(text) or _is_abbreviation(text):
        return _shipped(fold(text))
    try:
        found = _search(text)
    except InputError:
        return None
    return found.identity if found.certain else None


@lru_cache(maxsize=4096)
def why_unknown(name: str) -> str:
    try:
        refusal = _search(normal(name)).refusal
    except InputError as error:
        refusal = str(error)
    if refusal:
        return f"unknown substance {name!r}: {refusal}"
    close = suggestions.close_to(name)
    hint = f" (did you mean {' or '.join(map(repr, close))}?)" if close else ""
    return f"unknown substance {name!r}{hint}"


def cas_of(label: str) -> str | None:
    """The CAS number of a label in a file, without complaint about one that is unknown or ambiguous."""
    try:
        identity = _search(normal(label)).identity if label.strip() else None
    except InputError:
        return None
    return (identity.cas or None) if identity else None


def is_name(text: str) -> bool:
    """Whether this is a substance's main name, and not just a word among the database's synonyms."""
    if _shipped(fold(text)):
        return True
    named = None if _is_abbreviation(text) and not database.is_element(text) else database.by_name(text)
    return named is not None and named.is_main
