"""The status of a solid in a liquid, and handing out its root.

None of these models depends on P, so `prepare` finds the root, once an isotherm, and `solve` only hands it out.
"""

import math

from fastsol.engine.jit import compiled
from fastsol.engine.status import EXTRAPOLATED, METASTABLE, MISCIBLE, OK
from fastsol.engine.tile import Table, Tile
from fastsol.engine.vector_math import at_least, exp, select
from fastsol.models.activity.melting import is_solid
from fastsol.physical_constants import GAS_CONSTANT, STANDARD_PRESSURE

INPUTS = ("solvent_Tm", "solvent_Hfus", "solvent_Tb")  # 0 if unknown
COEFFICIENTS = ("ln_root", "root", "root_gamma", "verdict", "boiling_pressure")
OUTPUTS = ("x", "activity_coefficient")
SCRATCH = ("solvent_activity", "oils_out")

_TROUTON = 10.6  # the entropy of boiling, over R
_WALDEN = 6.8  # the entropy of fusion, over R
_LEAST_GAMMA = 0.1  # a smaller one is more often a fault of the groups than a real attraction
_LN_NEGLIGIBLE = math.log(1e-200)


@compiled
def judge(tile: Tile, count: int) -> None:
    """The remaining coefficients, from `ln_root`, `root`, `solvent_activity` and `oils_out`."""
    for i in range(count):
        boiling = tile.solvent_Tb[i] / tile.T[i]
        pressure = STANDARD_PRESSURE * tile.solvent_activity[i] * exp(_TROUTON * (1.0 - boiling))
        tile.boiling_pressure[i] = select(boiling > 0.0, pressure, 0.0)
    cold = 0
    for i in range(count):
        cold += tile.T[i] < tile.solvent_Tm[i]
        # With a large delta_Cp the enthalpy of fusion changes sign far below Tm, and x would rise on cooling.
        exothermic = tile.Hfus[i] < tile.delta_Cp[i] * (tile.Tm[i] - tile.T[i])
        extreme = (tile.ln_root[i] < _LN_NEGLIGIBLE) | (tile.root_gamma[i] < _LEAST_GAMMA)
        doubt = select(exothermic | extreme, EXTRAPOLATED, OK)
        tile.verdict[i] = select(is_solid(tile, i), select(tile.oils_out[i] != 0.0, METASTABLE, doubt), MISCIBLE)
    for i in range(count if cold else 0):
        T, Tm, Hfus = tile.T[i], tile.solvent_Tm[i], tile.solvent_Hfus[i]
        entropy = select(Hfus > 0.0, Hfus / (GAS_CONSTANT * Tm), _WALDEN)
        freezes = (Tm > T) & (tile.solvent_activity[i] > exp(entropy * (1.0 - Tm / T)))
        tile.verdict[i] = at_least(tile.verdict[i], select(freezes, METASTABLE, OK))


@compiled
def hand_out(tile: Tile, count: int, table: Table) -> None:
    for i in range(count):
        tile.x[i], tile.activity_coefficient[i] = tile.root[i], tile.root_gamma[i]
        boils = select(tile.P[i] < tile.boiling_pressure[i], EXTRAPOLATED, OK)
        tile.status[i] = at_least(tile.status[i], at_least(tile.verdict[i], boils))
