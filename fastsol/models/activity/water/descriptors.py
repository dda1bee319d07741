"""What the learned model knows of a molecule: its size, its atoms and its functional groups."""

from functools import cache
from typing import Any

import numpy as np

from fastsol.substances import molecule

# McGowan's atomic volumes in cm^3/mol, from which each bond takes 6.56. These are the elements that the data cover.
_VOLUMES = {"H": 8.71, "C": 16.35, "N": 14.39, "O": 12.43, "F": 10.48, "Cl": 20.95, "Br": 26.21, "I": 34.53}
_VOLUMES |= {"S": 22.91, "P": 24.87, "Si": 26.83}
_BOND = 6.56
_AMINE = "!$(N[C,S,P]=[O,S,N]);!$(Na);!$(N[N,O])"

# Each with the count that makes one unit of distance between molecules.
SKELETON = {
    "carbon": ("[#6]", 4.0),
    "aromatic": ("a", 6.0),
    "ring carbon": ("[CR]", 6.0),
    "fused": ("[x3]", 3.0),
    "methyl": ("[CH3]", 3.0),
    "branch": ("[CD3,CD4;X4]", 3.0),
    "double bond": ("C=C", 2.0),
    "triple bond": ("C#C", 1.0),
    "fluorine": ("F", 4.0),
    "chlorine": ("Cl", 3.0),
    "bromine": ("Br", 2.0),
    "iodine": ("I", 2.0),
    "unsaturated halide": ("[F,Cl,Br,I][#6X3]", 3.0),
    "geminal halides": ("[F,Cl,Br,I]C[F,Cl,Br,I]", 6.0),
    "acidic CH": ("[CX4;!H0][F,Cl,Br,I]", 3.0),
    "silicon": ("[Si]", 2.0),
}
GROUPS = {
    "alcohol": "[OH][CX4]",
    "phenol": "[OH]c",
    "acid": "[OH][CX3]=O",
    "ester": "O=[CX3][OX2][#6]",
    "carbonyl": "O=[CX3;!$(C[!#6;!O]);!$(C-O)]",
    "ether": "[OX2;!$(OC=O)]([CX4])[CX4]",
    "amine": f"[NX3;{_AMINE}]",
    "azine": "[nX2]",
    "amide": "O=[#6][#7]",
    "nitrile": "N#C",
    "nitro": "[N+](=O)[O-]",
    "oxide": "O=[S,P]",
    "aniline": "[NX3;+0;!$(NC=O)]a",
    "aryl ether": "[$([OX2]([#6])[#6X3]);!$(OC=O),o]",
    "sulfide": "[SX2,s,SX1]",
    "ring ether": "[OX2R]",
    "acetal": "[OX2][CX4][OX2]",
    "glycol": "[OX2,NX3][CX4][CX4][OX2,NX3]",
    "aldehyde": "[CX3;!H0]=O",
    "tertiary amine": f"[NX3H0;{_AMINE}]",
    "primary": "[$([OH][CH2]),NH2]",
    "azole": "[nX3]",
    "nitrate": "O[N+](=O)[O-]",
    "thiol": "[SH]",
    "ortho bond": "[OH,NH2]cc[$([C,N]=O),F,Cl,Br,I,OX2]",
    "conjugated": "O=C[c,$(C=C)]",
    "halide by O": "[F,Cl,Br]C[#6][#8]",
    "other N": "[$([NX2]),$([#7][#7]),$([NX3+0]O)]",
}
WHOLE = ("volume", "log P", "polar area", "donors", "rings", "rotors", "polar share")
NAMES = (*WHOLE, *SKELETON, *GROUPS)
VOLUME_UNIT = 50.0  # cm^3/mol


@cache
def _patterns() -> list[tuple[Any, float]]:
    from rdkit import Chem

    listed = [*SKELETON.values(), *((smarts, 1.0) for smarts in GROUPS.values())]
    return [(Chem.MolFromSmarts(smarts), unit) for smarts, unit in listed]


def is_organic(smiles: str) -> bool:
    """One molecule, of carbon and the other elements that the data cover."""
    symbols = {atom.GetSymbol() for atom in molecule.parsed(smiles).GetAtoms()}
    return "." not in smiles and "C" in symbols and symbols <= _VOLUMES.keys()


def describe(smiles: str) -> np.ndarray:
    """In the order of NAMES."""
    from rdkit import Chem
    from rdkit.Chem import rdMolDescriptors as properties

    found = molecule.parsed(smiles)
    whole = Chem.AddHs(found)
    volume = sum(_VOLUMES.get(atom.GetSymbol(), 25.0) for atom in whole.GetAtoms()) - _BOND * whole.GetNumBonds()
    area = properties.CalcTPSA(found)
    overall = [
        volume / VOLUME_UNIT,
        properties.CalcCrippenDescriptors(found)[0] / 1.5,
        area / 30.0,
        properties.CalcNumHBD(found),
        properties.CalcNumRings(found) / 2.0,
        properties.CalcNumRotatableBonds(found) / 5.0,
        3.0 * area / max(volume, 10.0),
    ]
    return np.array([*overall, *(len(found.GetSubstructMatches(pattern)) / unit for pattern, unit in _patterns())])
