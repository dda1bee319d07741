"""Whether a substance is a solid at room temperature, also where no melting point has been measured."""

import numpy as np

from fastsol.physical_constants import ROOM_TEMPERATURE
from fastsol.substances import molecule, structures
from fastsol.substances.constant import measured
from fastsol.substances.substance import Substance


def is_solid(substance: Substance) -> bool:
    """By a measured melting point, else by measurements on the solid, else by an estimate."""
    melting = substance.constant("Tm")
    if measured(melting) is None:
        entry = structures.by_cas().get(substance.cas) or structures.by_smiles().get(substance.given.get("smiles"))
        if entry and entry.solid:
            return True
        if melting is None and (smiles := substance.smiles):
            return molecule.parsed(smiles).GetNumHeavyAtoms() > 10
    if melting is None:
        return False
    Tm = melting.value
    return (Tm if isinstance(Tm, float) else float(np.nanmedian(np.asarray(Tm)))) > ROOM_TEMPERATURE
