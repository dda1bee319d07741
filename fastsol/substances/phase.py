"""Whether a substance is a solid at room temperature, also where no melting point has been measured."""

import json
import math
from functools import cache, lru_cache

import numpy as np

from fastsol.physical_constants import ROOM_TEMPERATURE
from fastsol.substances import common, descriptors, structures
from fastsol.substances.constant import TABLES, measured
from fastsol.substances.substance import Substance, remembered_by_substance

WEIGHTS = TABLES / "solid_or_liquid.json"
LIQUID_BELOW = (
    -0.7
)  # in ln of the odds of a solid. The benefit of the doubt goes to the solid, whose answer is flagged.
_VOLATILE = 400.0  # K; hardly a solid boils below this
_PLAINLY_SOLID = 3.0  # in ln of the odds; so low a boiling point was then measured in vacuum
_DOUBT = 30.0  # K of an estimated melting point that weigh as much as a factor of e in the odds


@cache
def _weights() -> np.ndarray:
    return np.array(json.loads(WEIGHTS.read_text(encoding="utf-8")))


@lru_cache(maxsize=16384)
def _ln_odds(smiles: str) -> float:
    if "." in smiles or ((entry := structures.by_smiles().get(smiles)) and entry.solid):
        return math.inf
    return float(_weights()[0] + descriptors.of_solute(smiles) @ _weights()[1:])


@remembered_by_substance
def is_solid(substance: Substance) -> bool:
    """By a measured melting point, else by its structure and by an estimated melting point together."""
    melting = substance.constant("Tm")
    if measured(melting) is None and (smiles := substance.smiles):
        boiling = measured(substance.constant("Tb"))
        if isinstance(boiling, float) and boiling < _VOLATILE and _ln_odds(smiles) < _PLAINLY_SOLID:
            return False
        return _ln_odds(smiles) > ((ROOM_TEMPERATURE - melting.value) / _DOUBT if melting else LIQUID_BELOW)
    if melting is None:
        return False
    Tm = melting.value
    return (Tm if isinstance(Tm, float) else float(np.nanmedian(np.asarray(Tm)))) > ROOM_TEMPERATURE


def solids() -> list[str]:
    """The solids whose solubility was learned from, by the names that find them, in alphabetical order."""
    found = []
    for entry in structures.entries():
        usual = common.names().get(common.fold(entry.cas))
        names = [name for name in entry.names.split("|") if name and name[0] != structures.LABEL]
        if entry.solid and (name := usual.name if usual else names[0] if names else entry.cas):
            found.append(name)
    return sorted(found, key=str.casefold)
