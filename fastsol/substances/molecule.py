"""Structures written as SMILES. rdkit is imported on first use, and its log is kept off the terminal."""

from functools import lru_cache
from typing import Any, NamedTuple

from fastsol import limits


class Structure(NamedTuple):
    smiles: str  # canonical
    formula: str
    M: float  # kg/mol


@lru_cache(maxsize=4096)
def parsed(smiles: str) -> Any:
    """rdkit's molecule, which is shared and so must not be changed. ValueError, with the reason, if there is none."""
    from rdkit import Chem, rdBase

    if len(smiles) > limits.SMILES.most:
        raise ValueError(f"a SMILES may have {limits.SMILES.most:,} characters, and this has {len(smiles):,}")
    # rdkit would stop at a blank or at a character that it doesn't know, and take the rest for a title.
    if not smiles or not smiles.isascii() or not smiles.isprintable() or " " in smiles:
        raise ValueError(f"{smiles!r:.60} is not a SMILES, which is one word of plain characters")
    with rdBase.BlockLogs():
        draft = Chem.MolFromSmiles(smiles, sanitize=False)
        if draft is None:
            raise ValueError(f"{smiles!r:.60} is not a SMILES: check its atoms, brackets and ring numbers")
        if draft.GetNumBonds() - draft.GetNumAtoms() + smiles.count(".") + 1 > limits.RINGS.most:
            raise ValueError(f"{smiles!r:.60} has more than {limits.RINGS.most} rings")
        molecule = Chem.MolFromSmiles(smiles)
        if molecule is None:
            problems = [problem.Message() for problem in Chem.DetectChemistryProblems(draft)]
            raise ValueError(f"{smiles!r:.60} is no possible molecule: {''.join(problems[:1]).strip()}")
    if "*" in smiles or "#0" in smiles:
        raise ValueError(f"{smiles!r:.60} has a wildcard atom; give one whole molecule")
    return molecule


@lru_cache(maxsize=16384)
def structure(smiles: str) -> Structure:
    from rdkit import Chem
    from rdkit.Chem import rdMolDescriptors

    molecule = parsed(smiles)
    if ":" in smiles:  # atom numbers from a reaction are no part of an identity
        molecule = Chem.Mol(molecule)
        for atom in molecule.GetAtoms():
            atom.SetAtomMapNum(0)
        molecule = parsed(Chem.MolToSmiles(molecule))
    grams = rdMolDescriptors._CalcMolWt(molecule)
    return Structure(Chem.MolToSmiles(molecule), rdMolDescriptors.CalcMolFormula(molecule), grams / 1000)


def checked(smiles: Any) -> str:
    """The canonical form of a user's SMILES."""
    if not isinstance(smiles, str):
        raise ValueError(f"give the structure as text, not {smiles!r:.60}")
    found = structure(smiles.strip())
    if "+" in found.formula or "-" in found.formula:
        raise ValueError(f"{smiles!r:.60} is an ion; give the neutral molecule, or the salt with its counter-ion")
    return found.smiles


def inchi_key(smiles: str) -> str:
    """The same for tautomers. Its first 14 characters are the same for stereoisomers too."""
    from rdkit import Chem, rdBase

    with rdBase.BlockLogs():
        return Chem.MolToInchiKey(parsed(smiles))


def is_same_skeleton(first: str, second: str) -> bool:
    return first == second or inchi_key(first)[:14] == inchi_key(second)[:14] != ""
