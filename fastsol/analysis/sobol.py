"""Global sensitivity: which inputs the variance of ln x comes from, at every point of a grid."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from fastsol import limits
from fastsol.engine.status import MEANINGS, METASTABLE
from fastsol.errors import InputError
from fastsol.grid import blocks
from fastsol.grid.cases import make_cases
from fastsol.grid.dataset import variable_attributes
from fastsol.grid.lazy import is_lazy_plan
from fastsol.grid.plan import Plan
from fastsol.grid.planning import make_plan
from fastsol.grid.tally import Tally
from fastsol.machine import memory
from fastsol.models import registry
from fastsol.physical_constants import STANDARD_PRESSURE
from fastsol.quantities import Quantity
from fastsol.system.questions import SOLUBILITY
from fastsol.units import has_units, to_si

_SAMPLE = "sobol_sample"
_POINTS_AT_ONCE = 2**21
_INDICES = {"first_order": "first-order", "total_order": "total"}


def _draw(name: str, quantity: Quantity, span: Any, uniform: np.ndarray) -> tuple[xr.DataArray, str]:
    """An input's samples, and a description of its distribution."""
    if quantile := getattr(span, "ppf", None) or getattr(span, "icdf", None):
        values, described = quantile(uniform), f"a distribution with quartiles {quantile([0.25, 0.5, 0.75]).tolist()}"
    else:
        ends = to_si(span, quantity, f"ranges: {name}")
        if np.shape(ends) != (2,) or not -math.inf < ends[0] < ends[1] < math.inf:
            raise InputError(f"ranges: {name} needs (low, high) with low below high, or a scipy.stats distribution")
        values, described = ends[0] + (ends[1] - ends[0]) * uniform, f"uniform from {ends[0]:g} to {ends[1]:g}"
    # A bare range stays bare, so that the call can warn of Celsius or bar.
    return xr.DataArray(values, dims=_SAMPLE, attrs=quantity.attributes if has_units(span) else {}), described


def _indices(ln_x: np.ndarray, quantile: float) -> np.ndarray:
    """From ln x by (A, B and each AB; point; sample) to (kind; value, low, high; point; input)."""
    from scipy import stats

    ln_x = ln_x - ln_x[:2].mean(axis=(0, 2), keepdims=True)
    A, B, AB = ln_x[0], ln_x[1], ln_x[2:]
    # scipy takes a single output's variance for a scalar; a repeated point keeps it an array.
    padded = np.concatenate([ln_x, ln_x[:, :1]], axis=1)
    padded = np.concatenate([padded, padded[:1]])  # and likewise for a single input
    found = stats.sobol_indices(func={"f_A": padded[0], "f_B": padded[1], "f_AB": padded[2:]}, n=ln_x.shape[-1])
    # Each index is a ratio of two sample means, so the delta method gives its error without a bootstrap per point.
    squares = (A**2 + B**2) / 2
    variance = np.maximum(squares.mean(axis=-1), 1e-300)
    rows = []
    for index, terms in ((found.first_order, B * (AB - A)), (found.total_order, (A - AB) ** 2 / 2)):
        index = index[:-1, :-1].T
        error = (terms - index[..., None] * squares).std(axis=-1) / variance / math.sqrt(ln_x.shape[-1])
        rows.append([index.T, (index - quantile * error).T, (index + quantile * error).T])
    return np.array(rows)


def _over_grid(plan: Plan, count: int, quantile: float, threads: int) -> tuple[np.ndarray, np.ndarray]:
    axis, shape = plan.grid.dimensions.index(_SAMPLE), list(plan.grid.shape)
    samples = shape.pop(axis)
    memory.require(tuple(shape), 48 * count + 1)
    indices, status = np.empty((2, 3, *shape, count)), np.empty(shape, np.int8)
    for region in blocks.regions(tuple(shape), blocks.block_shape(tuple(shape), _POINTS_AT_ONCE // samples)):
        arrays, _ = plan.solve((*region[:axis], slice(0, samples), *region[axis:]), threads)
        status[region] = worst = arrays[-1].max(axis=axis)
        ln_x = np.log(np.fmax(np.moveaxis(arrays[0], axis, -1), 1e-300)).reshape(worst.size, count + 2, -1)
        found = _indices(ln_x.swapaxes(0, 1), quantile)
        found[:, :, np.ravel(worst) > METASTABLE] = np.nan
        indices[:, :, *region] = found.reshape(2, 3, *worst.shape, count)
    return indices, status


def sobol(
    solute: Any,
    solvent: Any,
    T: Any,
    P: Any = STANDARD_PRESSURE,
    *,
    model: str,
    ranges: Mapping[str, Any],
    samples: int = 1024,
    confidence: float = 0.95,
    seed: int | None = 0,
    threads: int | None = None,
    **parameters: Any,
) -> xr.Dataset:
    """Which of several uncertain inputs the variance of ln x comes from, at every point of a grid.

    Parameters
    ----------
    solute, solvent, T, P, model, threads, **parameters
        As in `solubility`.
    ranges : mapping
        For each uncertain parameter, constant, T or P, its (low, high) or a scipy.stats distribution.
    samples : int
        A power of two. Each point costs samples × (inputs + 2) solves.
    confidence : float
        Of the bounds on each index.
    seed : int or None
        With None one is drawn, and recorded in the attributes.

    Returns
    -------
    Dataset
        `first_order` and `total_order` along `parameter`, each with its `_low` and `_high`. A point's status is the
        worst among its samples, and its indices are NaN if any has no solution.

    Examples
    --------
    >>> ranges = {"solute.Tm": (350, 356), "solute.Hfus": (18e3, 20e3)}
    >>> fs.sobol("naphthalene", "toluene", 300, model="ideal", ranges=ranges).total_order.values.round(1)
    array([0.5, 0.5])
    """
    from scipy import stats

    if not isinstance(ranges, Mapping) or not ranges:
        raise InputError('ranges must map names to (low, high), such as {"k12": (0.08, 0.11)}')
    if not isinstance(samples, int | np.integer) or samples < 8 or samples & (samples - 1):
        raise InputError(f"samples must be a power of two, at least 8, not {samples!r}")
    limits.SAMPLES.check(int(samples), "samples")
    limits.DERIVATIVES.check(len(ranges), "ranges")
    # Each input is drawn, copied into the plan and laid out for the kernel; the rest is results and their statistics.
    memory.require((len(ranges) + 2, samples), 24 * len(ranges) + 160, "fewer samples")
    if seed is None or isinstance(seed, np.random.Generator):  # a number is recorded, so that the run can be repeated
        seed = int(np.random.default_rng(seed).integers(2**62))
    if not (isinstance(seed, int | np.integer) and 0 <= seed < 2**63):
        raise InputError(f"seed must be None or a whole number from 0, not {seed!r:.60}")
    if not isinstance(confidence, float) or not 0 < confidence < 1:
        raise InputError(f"confidence must be between 0 and 1, not {confidence!r}")
    if both := ranges.keys() & parameters.keys():
        raise InputError(f"{both.pop()} has both a range and a fixed value")
    case, count = make_cases(SOLUBILITY, solute, solvent, registry.get(model), {})[0], len(ranges)
    A, B = np.split(stats.qmc.Sobol(2 * count, bits=64, rng=seed).random(samples).T, 2)
    arguments, attributes = {"T": T, "P": P} | parameters, {"samples": samples, "confidence": confidence, "seed": seed}
    described = {}
    for k, (name, span) in enumerate(ranges.items()):
        uniform = np.concatenate([A[k], B[k], *(B[k] if swapped == k else A[k] for swapped in range(count))])
        arguments[name], described[name] = _draw(name, case.quantity(name), span, uniform)
    conditions = {name: arguments.pop(name) for name in ("T", "P")}
    plan = make_plan(SOLUBILITY, solute, solvent, conditions, case.model, arguments)
    if is_lazy_plan(plan):
        raise InputError("sobol works through the grid in pieces by itself; pass arrays that are not dask-backed")
    indices, status = _over_grid(plan, count, stats.norm.ppf(0.5 + confidence / 2), blocks.thread_count(threads))
    Tally(np.bincount(status.ravel(), minlength=len(MEANINGS))).warn()

    dimensions = [dimension for dimension in plan.grid.dimensions if dimension != _SAMPLE]
    variables: dict[str, Any] = {}
    for (name, kind), values in zip(_INDICES.items(), indices, strict=True):
        for suffix, meaning, array in zip(
            ("", "_low", "_high"), ("", "lower limit of the ", "upper limit of the "), values, strict=True
        ):
            long_name = f"{meaning}{kind} Sobol index of ln x"
            variables[name + suffix] = ((*dimensions, "parameter"), array, {"units": "1", "long_name": long_name})
    variables["status"] = (dimensions, status, variable_attributes(plan.variables[-1]))
    coordinates = {name: values for name, values in plan.grid.coordinates.items() if _SAMPLE not in values.dims}
    coordinates["parameter"] = ("parameter", np.array(list(ranges), object), {"long_name": "varied input"})
    return xr.Dataset(variables, coordinates, plan.attributes | attributes | described)
