"""From a name as someone typed it to one substance, or to a refusal that says why."""

import difflib
import re
import unicodedata
from functools import cache

from fastsol.errors import InputError, warn
from fastsol.substances import common, database, structures
from fastsol.substances.common import Identity, fold

# The database lists these as synonyms of one of their components.
_MIXTURES = re.compile(
    r"petroleum|naphtha$|benzine?$|ligroin|gasoline|petrol$|kerosene|kerosine|diesel|spirits?$|oil$|naturalgas|biogas"
    r"|syngas|^peg\d*$|lpg$|lng$|brine|seawater|vinegar|formalin|turpentine|paraffin|mix(ed|ture)|hexanes|heptanes"
    r"|xylenes?$"
)


def _normal(name: str) -> str:
    """With plain digits and hyphens, and γ or ThermoML's .gamma. spelled as the database spells it."""
    text = re.sub("[‐-―−]", "-", unicodedata.normalize("NFKC", name)).strip()
    text = re.sub("[α-ω](?=[-,])", lambda letter: unicodedata.name(letter[0]).split()[-1].lower(), text)
    return re.sub(r"\.([a-z]{3,7})\.(?=[',-])", r"\1", text)


@cache
def _search(text: str) -> tuple[Identity, bool] | None:
    """The substance, and whether the match is beyond doubt."""
    key = fold(text)
    if key in common.names():
        return common.names()[key], True
    if (entry := structures.by_name().get(key)) and entry.name:
        return Identity(entry.name, entry.cas, entry.formula, "" if entry.cas else entry.smiles), True
    if re.fullmatch(r"\d{2,7}-\d\d-\d", text):
        identity = database.by_cas(text)
        return identity and (identity, True)
    # The database's refrigerant numbers are catalogue codes of unrelated chemicals.
    if re.fullmatch(r"r[ce]?\d+[a-z()]*|[ce]?\d+[a-z]?", key):
        return None
    named = database.by_name(text)
    if named and named[1]:
        return named
    if _MIXTURES.search(key):
        return None
    candidates = database.by_formula(text) if not named or re.search(r"\d", text) else []
    if len(candidates) > 1:
        candidates.sort(key=lambda identity: (not common.constants(identity.cas), len(identity.name)))
        listed = ", ".join(f"{identity.name} ({identity.cas})" for identity in candidates[:8])
        more = f" and {len(candidates) - 8} more" if len(candidates) > 8 else ""
        raise InputError(f"the formula {text!r} is ambiguous; give a name or CAS number: {listed}{more}")
    # Letters alone can spell a formula by chance, as gasB does gallium antimonide.
    plainly_one = bool(re.search(r"[2-9]|^([A-Z][a-z]?){2,}$", text))
    return (candidates[0], plainly_one) if candidates else named


def identify(name: str, described: bool = False) -> Identity | None:
    """The substance that this name means; None for a name that no table knows.

    One that its user has `described` with constants is new, unless the match is beyond doubt.
    """
    found = _search(_normal(name))
    if found is None or (described and not found[1]):
        return None
    identity, certain = found
    identity = common.names().get(fold(identity.cas), identity)
    if not certain:
        warn(f"{name!r} is taken as {identity.name} (CAS {identity.cas}), from a synonym or formula; check that it is")
    return identity


def beside_structure(name: str) -> Identity | None:
    """What a name means that comes with a SMILES. Most are labels such as "compound 7", which need no search."""
    text = _normal(name)
    if fold(text) not in common.names() and re.fullmatch(
        r"[A-Za-z ]*[\s_#-]*\d+[a-z]?|.{,3}|[^a-z]*|\S*[=#@]\S*", text
    ):
        return None
    try:
        found = _search(text)
    except InputError:
        return None
    return found[0] if found and found[1] else None


def why_unknown(name: str) -> str:
    if _MIXTURES.search(fold(name)):
        return f"unknown substance {name!r}: it names a mixture; name one pure component"
    close = [common.names()[key].name for key in difflib.get_close_matches(fold(name), common.names(), cutoff=0.75)]
    if not close:
        initial = [other for other in database.main_names() if other[:2] == name[:2].lower()]
        close = difflib.get_close_matches(name.lower(), initial, cutoff=0.8)
    hint = f" (did you mean {' or '.join(map(repr, dict.fromkeys(close)))}?)" if close else ""
    return f"unknown substance {name!r}{hint}"


def cas_of(label: str) -> str | None:
    """The CAS number of a label in a file, without complaint about one that is unknown or ambiguous."""
    try:
        found = _search(_normal(label)) if label.strip() else None
    except InputError:
        return None
    return (found[0].cas or None) if found else None


def is_name(text: str) -> bool:
    """Whether this is a substance's main name, and not just a word among the database's synonyms."""
    if fold(text) in common.names():
        return True
    named = database.by_name(text)
    return named is not None and named[1]
