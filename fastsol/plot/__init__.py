"""Figures of results and fits. Each function returns a matplotlib Figure, to adjust, show or save.

`T_unit` and `P_unit` choose the units of the axes. A function with an `ax` draws on that one if it is given.
"""

from fastsol.plot.automatic import auto
from fastsol.plot.blends import blend
from fastsol.plot.curves import henry, isotherms
from fastsol.plot.diagram import phase_diagram
from fastsol.plot.envelopes import envelope, saturation
from fastsol.plot.fits import fit
from fastsol.plot.maps import crossover, sensitivity, solubility_map
from fastsol.plot.miscibility import miscibility
from fastsol.plot.papers.association import chains, water_saturation
from fastsol.plot.papers.lir import quartic, regularity
from fastsol.plot.papers.virial import virial
from fastsol.plot.rankings import ranking

__all__ = [
    "auto",
    "blend",
    "chains",
    "crossover",
    "envelope",
    "fit",
    "henry",
    "isotherms",
    "miscibility",
    "phase_diagram",
    "quartic",
    "ranking",
    "regularity",
    "saturation",
    "sensitivity",
    "solubility_map",
    "virial",
    "water_saturation",
]


def __dir__() -> list[str]:
    return __all__
