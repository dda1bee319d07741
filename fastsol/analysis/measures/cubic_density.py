"""A cubic equation's density can be 15 % off. This takes the pure solvent's share of that error out of a result."""

import contextlib
from typing import Any

import numpy as np
import xarray as xr

from fastsol.analysis.measures.solution import liquid_volume, reference_volume
from fastsol.errors import MissingDataError
from fastsol.physical_constants import GAS_CONSTANT
from fastsol.substances.substance import Substance

_NEAR_CRITICAL = 0.9  # of Tc. Below it a liquid's error depends on T alone
_PLAUSIBLE = (0.7, 1.4)  # beyond these the two volumes are those of different phases


def _volume(solvent: Substance, T: Any, P: Any, dense: Any) -> Any:
    """The pure solvent's by the Peng-Robinson equation, by Newton's method from the dense or the dilute side."""
    from fastsol.models.peng_robinson.equation import OMEGA_A, OMEGA_B

    kappa = 0.37464 + solvent.omega * (1.54226 - 0.26992 * solvent.omega)
    reduced_T, reduced_P = T / solvent.Tc, P / solvent.Pc
    A, B = (
        OMEGA_A * (1 + kappa * (1 - np.sqrt(reduced_T))) ** 2 * reduced_P / reduced_T**2,
        OMEGA_B * reduced_P / reduced_T,
    )
    c2, c1, c0 = B - 1, A - B * (2 + 3 * B), B * (B * (1 + B) - A)
    Z = np.where(dense, B, 1 + B)
    for _ in range(40):
        Z = Z - (c0 + Z * (c1 + Z * (c2 + Z))) / (c1 + Z * (2 * c2 + 3 * Z))
    return Z * GAS_CONSTANT * T / P


def error(solvent: Substance, T: Any, P: Any) -> Any:
    """The pure solvent's true volume over the equation's, as a liquid and as whatever it is at P; 1 where unknown."""
    ratios = [xr.DataArray(1.0), xr.DataArray(1.0)]
    if None in (solvent.Tc, solvent.Pc, solvent.omega, solvent.Vc):
        return xr.concat(ratios, "branch")

    def ratio(true: Any, pressure: Any) -> Any:
        with np.errstate(all="ignore"):
            cubic = xr.apply_ufunc(
                lambda *values: _volume(solvent, *values),
                T,
                pressure,
                true < solvent.Vc,
                dask="parallelized",
                output_dtypes=[float],
            )
        return (true / cubic).where(lambda found: (found > _PLAUSIBLE[0]) & (found < _PLAUSIBLE[1]), 1.0)

    cold = _NEAR_CRITICAL * solvent.Tc > T
    with contextlib.suppress(MissingDataError):
        if not cold.all():
            ratios = [ratio(reference_volume(solvent, T, P), P)] * 2
    with contextlib.suppress(MissingDataError):
        if cold.any():
            boiling = solvent.Pc * 10 ** (7 / 3 * (1 + solvent.omega) * (1 - solvent.Tc / T))
            ratios = [
                xr.where(cold, ratio(liquid_volume(solvent, T), boiling), ratios[0]),
                xr.where(cold, 1.0, ratios[1]),
            ]
    return xr.concat(xr.broadcast(*ratios), "branch")


def correction(result: xr.Dataset, errors: xr.DataArray) -> Any:
    """The factor on the result's molar volume."""
    vapour = result["density"] * GAS_CONSTANT * result["T"] < 2 * result.get("P", 0.0)  # Z is above a half
    vapour = vapour & (result["density"] < 1000)
    factor = xr.where(vapour, errors.isel(branch=1), errors.isel(branch=0)).fillna(1.0)
    factor = 1 + (1 - result.get("x", 0.0)) * (factor - 1)
    return factor.where(result["model"] == "peng-robinson", 1.0) if "model" in result.coords else factor
