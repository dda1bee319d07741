"""Which substances the model can describe."""

import re
from functools import lru_cache

import numpy as np

from fastsol.models.shared import states
from fastsol.models.structure import features
from fastsol.models.structure.learned import shipped
from fastsol.substances import descriptors, phase
from fastsol.substances.constant import measured
from fastsol.substances.substance import Substance, remembered_by_substance

# A carbon atom of a sort that carbonates, cyanides and carbides lack.
_ORGANIC = "[#6;!-;!H0,$(*~[#6]),$(*(~[#7])~[#7]),$(*[F,Cl,Br,I])]"
_METAL = re.compile(r"\[\d*(?!H[]+-]|[BCNOFPSI][^a-z]|Si|Cl|Br|Se|As)[A-Z]")
_HOTTEST_SOLVENT = 335.0  # K; what melts above this is a second solute


def melting_point(substance: Substance) -> float | None:
    """The measured or given one, as one number for an axis too."""
    Tm = measured(substance.constant("Tm"))
    if Tm is None or isinstance(Tm, float):
        return Tm
    values = np.asarray(Tm)
    values = values[np.isfinite(values) & (values > 0)]
    return float(np.median(values)) if values.size else 400.0


@remembered_by_substance
def solvent_structure(solvent: Substance) -> str:
    return features.WATER if states.is_water(solvent) else solvent.smiles


@lru_cache(maxsize=4096)
def is_salt(smiles: str) -> bool:
    """Or a solvate or cocrystal; a hydrate is not."""
    return sum(part != features.WATER for part in smiles.split(".")) > 1 or bool(_METAL.search(smiles))


@lru_cache(maxsize=4096)
def is_organic(smiles: str) -> bool:
    # Three lower-case c are an aromatic ring, which spares most molecules a search.
    return smiles in shipped().solute_rows or smiles.count("c") > 2 or descriptors.count(smiles, _ORGANIC) > 0


@lru_cache(maxsize=4096)
def is_molecular_liquid(smiles: str) -> bool:
    if smiles in shipped().solvent_rows:
        return True
    return "." not in smiles and not is_salt(smiles) and (smiles == "S=C=S" or descriptors.count(smiles, _ORGANIC) > 0)


@remembered_by_substance
def is_solute(substance: Substance) -> bool:
    """A solid whose user gave its sublimation curve is meant for an equation of state."""
    solid = phase.is_solid(substance) and "sublimation_a" not in substance.given
    return solid and bool(substance.smiles) and is_organic(substance.smiles)


@remembered_by_substance
def is_trained(substance: Substance) -> bool:
    return is_solute(substance) and substance.smiles in shipped().solute_rows


@remembered_by_substance
def is_solvent(substance: Substance) -> bool:
    smiles = solvent_structure(substance)
    if not smiles or not is_molecular_liquid(smiles) or not states.is_liquid(substance):
        return False
    return (melting_point(substance) or 0.0) < _HOTTEST_SOLVENT
