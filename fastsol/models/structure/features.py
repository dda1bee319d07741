"""What the model sees of a solute and of a solvent, and the scales on which solubility is a straight line."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from fastsol.physical_constants import ROOM_TEMPERATURE
from fastsol.substances import descriptors
from fastsol.substances.molecule import parsed

WATER = "O"
MELTING_SCALE = 65.0  # K, about the scatter of melting points around what structure suggests


def warmth(T: Any) -> Any:
    """u, which is 0 at 298.15 K and rises there as -1000/T does. Measured curves are straighter in it than in 1/T."""
    return 1000 / ROOM_TEMPERATURE * np.log(T / ROOM_TEMPERATURE)


def logit(x: Any) -> Any:
    """y, the decimal logarithm of the mole ratio. Whatever y is, x stays below 1."""
    return np.log10(x / (1 - x))


def log_fraction(y: Any) -> Any:
    return -np.logaddexp(0.0, -math.log(10) * y) / math.log(10)


@lru_cache(maxsize=1024)
def of_solvent(smiles: str) -> np.ndarray:
    from rdkit.Chem import rdMolDescriptors as rd

    molecule, groups = parsed(smiles), descriptors.group_counts(smiles)
    atoms = max(molecule.GetNumHeavyAtoms(), 1)
    log_P, refractivity = rd.CalcCrippenDescriptors(molecule)

    def total(*names: str) -> int:
        return sum(groups[name] for name in names)

    hydroxyl, halogen = total("alcohol", "phenol"), total("fluorine", "chlorine", "heavy_halogen")
    dipolar = total("primary_amide", "secondary_amide", "tertiary_amide", "sulfoxide")
    basic = total("primary_amine", "higher_amine", "ring_nitrogen", "aniline")
    inert = rd.CalcNumLipinskiHBA(molecule) + total("aromatic", "chlorine", "heavy_halogen", "sulfide") == 0
    shares = (
        *(groups["aromatic"], hydroxyl, total("carboxylic_acid", "strong_acid"), groups["ester"]),
        *(total("ketone", "aldehyde"), groups["ether"], total("nitrile", "nitro", "sulfonyl"), halogen),
        *(rd.CalcNumLipinskiHBD(molecule) * (smiles != WATER), rd.CalcTPSA(molecule) / 20, refractivity / 10),
    )
    acidic_hydrogen = descriptors.count(smiles, "[CX4;!H0](Cl)Cl") > 0
    flags = (
        smiles == WATER,
        hydroxyl > 0,
        dipolar > 0,
        basic > 0,
        groups["saturated_ring"] > 0,
        inert,
        acidic_hydrogen,
    )
    size = math.log(rd._CalcMolWt(molecule))
    return np.array([log_P / 4, size / 3, *(share / atoms for share in shares), *(0.5 * flag for flag in flags)])
