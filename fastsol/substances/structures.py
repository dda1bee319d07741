"""The shipped table of structures: the common substances, and the solutes and solvents that the models learned from."""

import csv
from functools import cache
from typing import NamedTuple

from fastsol.substances import database, molecule
from fastsol.substances.common import fold
from fastsol.substances.constant import TABLES, Constant, Kind

PATH = TABLES / "structures.tsv"
LABEL = "~"  # before a main name that must not be looked up, since it is short or names another substance too


class Entry(NamedTuple):
    names: str  # separated by "|", the main one first
    cas: str  # empty where none is known
    formula: str
    smiles: str
    M: str
    Tm: str  # measured, or empty
    Tm_source: str
    solid: str  # "1" if its solubility was measured as a solid's

    @property
    def name(self) -> str:
        return self.names.partition("|")[0].removeprefix(LABEL)

    def constant(self, name: str) -> Constant | None:
        if name == "M":
            return Constant(float(self.M), "chemicals (formula)" if self.cas else "the structure")
        if name == "Tm" and self.Tm:
            return Constant(float(self.Tm), self.Tm_source)
        return Constant(self.smiles, "fastsol's table of structures") if name == "smiles" and self.smiles else None


@cache
def entries() -> list[Entry]:
    with PATH.open(encoding="utf-8", newline="") as file:
        rows = csv.reader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        next(rows)
        return list(map(Entry._make, rows))


@cache
def by_cas() -> dict[str | None, Entry]:
    return {entry.cas: entry for entry in entries() if entry.cas}


@cache
def by_smiles() -> dict[str | None, Entry]:
    """Of several substances with one structure, such as hydrogen and parahydrogen, the first."""
    return {entry.smiles: entry for entry in reversed(entries()) if entry.smiles}


@cache
def by_name() -> dict[str, Entry]:
    """By each folded name and CAS number."""
    return {
        fold(name): entry
        for entry in entries()
        for name in (entry.cas, *entry.names.split("|"))
        if name and name[0] != LABEL
    }


def look_up(cas: str) -> Constant | None:
    """From the database, for a substance that the table lacks."""
    try:
        return Constant(molecule.checked(database.smiles(cas)), "chemicals (PubChem)")
    except ValueError:
        return None


KINDS = (Kind("smiles", '"CC(=O)Nc1ccc(O)cc1"', lookup=look_up, check=molecule.checked),)
