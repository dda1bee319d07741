"""Virial coefficients of the Lennard-Jones 12-6 potential: reduced, and for a solute in a gas."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from fastsol.engine.status import OK
from fastsol.grid.dataset import evaluate
from fastsol.grid.planning import make_plan
from fastsol.grid.solver import Solver
from fastsol.models.virial import model as virial
from fastsol.models.virial.lennard_jones import COVOLUME_FACTOR
from fastsol.models.virial.series import COEFFICIENTS
from fastsol.physical_constants import STANDARD_PRESSURE
from fastsol.substances.substance import Substance
from fastsol.system.model import Equations
from fastsol.units import to_si

__all__ = ["coefficients", "reduced"]


def __dir__() -> list[str]:
    return __all__


def reduced(T: ArrayLike) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """B* = B/b0 and C* = C/b0^2 at reduced temperatures T* = kT/epsilon. They are NaN below T* = 0.2."""
    values = np.asarray(to_si(T, "1", "T"), float)
    sigma = COVOLUME_FACTOR ** (-1 / 3)
    inputs = {"epsilon1": 1.0, "epsilon2": 1.0, "sigma1": sigma, "sigma2": sigma}
    results, statuses = np.empty((2, values.size)), np.empty(values.size, np.int8)
    solver = Solver(Equations(COEFFICIENTS, inputs, (virial.SECOND[0], virial.THIRD[0])))
    if values.size:
        solver.bind({"T": values.ravel(), "P": STANDARD_PRESSURE}, (values.size,), results, statuses)[0]()
    B, C = np.where(statuses == OK, results, np.nan).reshape(2, *values.shape)
    return B, C


def coefficients(solute: str | Substance, solvent: str | Substance, T: Any, **parameters: Any) -> xr.Dataset:
    """B11, B12, B22, C111, C112, C122 and C222, where 1 is the gas. Arguments broadcast as in `solubility`."""
    return evaluate(make_plan(virial.COEFFICIENTS, solute, solvent, {"T": T}, "virial", {"k12": 0.0} | parameters), 1)
