"""A molecule as numbers, for the models that learn from structure. Their tables must be rebuilt if these change."""

import math
from functools import cache, lru_cache
from typing import Any

import numpy as np

from fastsol.substances.molecule import parsed

GROUPS = {
    "alcohol": "[OX2H][CX4]",
    "phenol": "[OX2H]c",
    "carboxylic_acid": "[OX2H][CX3]=O",
    "ester": "O=[#6X3][#8X2H0]",
    "ketone": "O=[#6X3]([#6])[#6]",
    "aldehyde": "O=[CX3H1][#6]",
    "ether": "[OX2H0;!$(OC=O)]([#6])[#6]",
    "primary_amide": "[NX3H2][#6]=[O,S]",
    "secondary_amide": "[#7X3H1][#6]=[O,S]",
    "tertiary_amide": "[#7X3H0][#6]=[O,S]",
    "primary_amine": "[NX3H2][CX4]",
    "higher_amine": "[NX3;H0,H1;!$(N[#6]=[O,S,N]);!$(N[a,S,N,O])]([CX4])[CX4]",
    "aniline": "[NX3H2]a",
    "ring_nitrogen": "[nX2]",
    "ring_NH": "[nH]",
    "nitrile": "N#C",
    "nitro": "[N+](=O)[O-]",
    "sulfonyl": "[SX4](=O)=O",
    "sulfoxide": "[SX3]=O",
    "strong_acid": "[S,P](=O)[OX2H]",
    "sulfide": "[#16;X1,X2]",
    "fluorine": "F",
    "chlorine": "[ClX1]",
    "heavy_halogen": "[Br,I;X1]",
    "amino_acid": "[NX3;H1,H2;!$(NC=O)][CX4]C(=O)[OH]",
    "methylene": "[CX4H2;!R]",
    "methyl": "[CH3]",
    "aromatic": "a",
    "saturated_ring": "[CX4;R]",
    "inner_hydrogen_bond": "[OH,NH,NH2]-c:c-[$(C=O),$([N+]=O)]",
    "ion": "[+,-;!$([+]~[-]);!$([-]~[+])]",
}
WHOLE = 20  # the descriptors of the whole molecule, which come before those of GROUPS
_LOG_P_RANGE = (-6.0, 10.0)


@cache
def _pattern(smarts: str) -> Any:
    from rdkit import Chem

    return Chem.MolFromSmarts(smarts)


def count(smiles: str, smarts: str) -> int:
    return len(parsed(smiles).GetSubstructMatches(_pattern(smarts)))


def group_counts(smiles: str) -> dict[str, int]:
    matches = parsed(smiles).GetSubstructMatches
    return {name: len(matches(_pattern(smarts))) for name, smarts in GROUPS.items()}


@lru_cache(maxsize=4096)
def of_solute(smiles: str) -> np.ndarray:
    """51 numbers, not standardised. Counts enter by their square roots, since each further group matters less."""
    from rdkit import Chem
    from rdkit.Chem import rdMolDescriptors as rd

    molecule, groups = parsed(smiles), group_counts(smiles)
    atoms, area = max(molecule.GetNumHeavyAtoms(), 1), rd.CalcTPSA(molecule)
    log_P, refractivity = rd.CalcCrippenDescriptors(molecule)
    donors, acceptors = rd.CalcNumLipinskiHBD(molecule), rd.CalcNumLipinskiHBA(molecule)
    rotors, rings = rd.CalcNumRotatableBonds(molecule), (rd.CalcNumRings(molecule), rd.CalcNumAromaticRings(molecule))
    unlike_atoms = len(set(Chem.CanonicalRankAtoms(molecule, breakTies=False, includeChirality=False)))
    clipped = min(max(log_P, _LOG_P_RANGE[0]), _LOG_P_RANGE[1])
    plain = (clipped, math.log(rd._CalcMolWt(molecule)), rd.CalcFractionCSP3(molecule), "." in smiles)
    bonding = (donors, acceptors, math.sqrt(donors * acceptors))
    per_atom = (refractivity, area, log_P, *bonding, rotors, groups["aromatic"], unlike_atoms)
    counts = (atoms, area, donors, acceptors, rotors, *rings, *groups.values())
    found = np.array([*plain, *(value / atoms for value in per_atom), *map(math.sqrt, counts)])
    found.flags.writeable = False
    return found


@lru_cache(maxsize=4096)
def mcgowan_volume(smiles: str) -> float:
    """In cm^3/mol (Abraham and McGowan 1987). An element that is not listed counts as sulfur."""
    sizes = {1: 8.71, 5: 18.32, 6: 16.35, 7: 14.39, 8: 12.43, 9: 10.48, 14: 26.83, 15: 24.87, 16: 22.91}
    sizes |= {17: 20.95, 35: 26.21, 53: 34.53}
    molecule = parsed(smiles)
    hydrogens = sum(atom.GetTotalNumHs() for atom in molecule.GetAtoms())
    volume = sum(sizes.get(atom.GetAtomicNum(), sizes[16]) for atom in molecule.GetAtoms()) + sizes[1] * hydrogens
    return volume - 6.56 * (molecule.GetNumBonds() + hydrogens)
