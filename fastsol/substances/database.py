"""Names and formulas in the `chemicals` database, matched more strictly than its own search does."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from fastsol.substances.common import Identity


def _database() -> Any:
    from chemicals.identifiers import get_pubchem_db

    return get_pubchem_db()


def _identity(entry: Any) -> Identity:
    return Identity(entry.common_name or entry.iupac_name, entry.CASs, entry.formula)


def _entry(cas: str) -> Any:
    from chemicals.identifiers import check_CAS

    return check_CAS(cas) and _database().search_CAS(cas, True)


def by_cas(cas: str) -> Identity | None:
    entry = _entry(cas)
    return _identity(entry) if entry else None


def grams_per_mole(cas: str) -> float | None:
    entry = _entry(cas)
    return float(entry.MW) if entry else None


def smiles(cas: str) -> str | None:
    entry = _entry(cas)
    return entry.smiles if entry else None


def by_name(name: str) -> tuple[Identity, bool] | None:
    """The substance, and whether the name is one of its main ones and not just a listed synonym."""
    lower = " ".join(name.lower().split())
    for spelling in (lower.replace("sulph", "sulf"), lower, lower.removeprefix("n-")):
        entry = _database().search_name(spelling, True)
        if entry:
            return _identity(entry), spelling in (entry.common_name.lower(), entry.iupac_name.lower())
    return None


def _spellings(text: str) -> Iterator[str]:
    """Each way to read lower-case text as element symbols, counts and brackets."""
    from chemicals.elements import periodic_table

    if not text:
        yield ""
    elif not text[0].isalpha():
        yield from (text[0] + rest for rest in _spellings(text[1:]))
    else:
        for symbol in dict.fromkeys((text[:1].capitalize(), text[:2].capitalize())):
            if symbol.isalpha() and symbol in periodic_table:
                yield from (symbol + rest for rest in _spellings(text[len(symbol) :]))


@cache
def _formula_index() -> dict[str, list[Identity]]:
    database = _database()
    database.autoload_main_db()
    index: dict[str, list[Identity]] = {}
    for entry in dict.fromkeys(database.CAS_index.values()):
        index.setdefault(entry.formula, []).append(_identity(entry))
    return index


def by_formula(text: str) -> list[Identity]:
    """Every substance that the text could be the formula of. Its case counts only where it is a formula as typed."""
    from chemicals.elements import atoms_to_Hill, nested_formula_parser

    if not re.fullmatch(r"[A-Za-z(][A-Za-z0-9()]{0,23}", text):
        return []
    spellings = list(_spellings(text.lower()))
    found: dict[str, dict[Identity, None]] = {}
    for spelling in spellings:
        try:
            formula = atoms_to_Hill(nested_formula_parser(spelling))
        except (ValueError, IndexError, KeyError, TypeError):
            continue
        found[spelling] = dict.fromkeys(_formula_index().get(formula, []))
    return list(found.get(text) or {identity: None for matches in found.values() for identity in matches})


def main_names() -> list[str]:
    return [entry.common_name.lower() for entry in _database().CAS_index.values()]
