"""Fitting a model's parameters to measurements."""

import contextlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from fastsol.analysis.fit_result import Fit, mean_deviation, objective_of
from fastsol.analysis.objective import INSEPARABLE, LOSSES, Minimum, decompose
from fastsol.analysis.points import Points, points_of
from fastsol.errors import InputError, unknown, warn
from fastsol.grid import arguments
from fastsol.grid.arguments import input_names
from fastsol.grid.cases import make_cases
from fastsol.models import registry
from fastsol.system.case import Case
from fastsol.system.equations import Input
from fastsol.system.k12_line import REFERENCE_TEMPERATURE
from fastsol.system.questions import SOLUBILITY
from fastsol.system.system import Party
from fastsol.units import to_si

_BARELY_SEPARABLE = 1e-4


def _start(system: Case, name: str, points: Points) -> float:
    quantity = system.quantity(name)
    if "." in name and system.has(name):
        return system.value(name)
    if name == "k12" and not system.given(name):
        with contextlib.suppress(InputError):  # a constant is missing that is about to be fitted
            own = {entry.name: entry.value for entry in system.equations().inputs.values() if isinstance(entry, Input)}
            return own["k12"] + np.mean(own["k12_slope"]) * (float(points.T.mean()) - REFERENCE_TEMPERATURE)
    starts = {**system.model.fitting.describing, **system.model.fitting.usual}
    if name not in starts and ("." in name or quantity.positive):
        raise InputError(f"{name} has no known value to start from; pass parameters={{{name!r}: value}}")
    return float(starts.get(name, 0.0))


def _starts(system: Case, parameters: Any, points: Points) -> dict[str, float]:
    if isinstance(parameters, Mapping):
        starts = {name: to_si(value, system.quantity(name).units, name) for name, value in parameters.items()}
    else:
        listed = [parameters] if isinstance(parameters, str) else parameters
        names = (
            [name for name in system.model.fitting.usual if not system.given(name) or "." in name]
            if listed is None
            else input_names(listed, "parameters")
        )
        names = [name for name in names if name not in system.model.fitting.on_request or name in (listed or ())]
        starts = {name: _start(system, name, points) for name in names}
    if not starts:
        raise InputError(f"nothing is left to fit in {system.model.name}; name what to fit with parameters=[...]")
    if len(points.x) <= len(starts):
        raise InputError(
            f"too few points: {len(points.x)} for {len(starts)} parameters, which need at least {len(starts) + 1}"
        )
    return starts


def _entangled(names: Sequence[str], direction: Any, points: Points) -> str:
    involved = [name for name, share in zip(names, direction, strict=True) if abs(share) > 0.01]
    if len(involved) == 1:
        return f"{involved[0]} has no effect on x at these points, so the data can't determine it"
    remedy = "measure at more temperatures" if points.isotherms().max() < 2 else "add other measurements"
    return f"the data can't separate {' and '.join(involved)}; fix one of them, or {remedy}"


def _report(names: list[str], minimum: Minimum, points: Points) -> tuple[int, ...]:
    unsolved = tuple(np.isnan(minimum.errors).nonzero()[0].tolist())
    if len(points.x) - len(unsolved) <= len(names):
        raise InputError(
            f"the model has no solution at {len(unsolved)} of the {len(points.x)} points, from any start tried;"
            " check the substances and the units, or pass starting values as parameters={name: value}"
        )
    if unsolved:
        warn(
            f"the fitted model has no solution at {len(unsolved)} of {len(points.x)} points, which count as 100 % off;"
            f" the first is at {points.T[unsolved[0]]:g} K and {points.P[unsolved[0]]:g} Pa"
        )
    if not minimum.converged:
        warn("the fit stopped before it converged; try other starting values, or fewer parameters")
    elif not minimum.smooth:
        warn("the best fit lies against a jump in the model's x, so its standard errors mean little; see `predicted`")
    return unsolved


def fit(
    data: Any,
    solute: str | Party,
    solvent: str | Party,
    *,
    model: str,
    parameters: Iterable[str] | Mapping[str, Any] | None = None,
    uncertainty: Any = None,
    loss: str = "linear",
    **fixed: Any,
) -> Fit:
    """Least squares on ln x, over the rows of `data` that belong to this solute and solvent.

    `parameters` names what to fit, such as ["k12", "k12_slope"] or ["solute.sublimation"], or maps names to starting
    values; the default is the model's usual set. Other keywords are held fixed. `uncertainty` weights the points:
    True for the data's `x_uncertainty`, standard uncertainties of x, or a relative one such as "5 %".
    `loss` may be "soft_l1", "huber" or "cauchy", to blunt outliers.
    """
    if arguments.is_list(solute) or arguments.is_list(solvent):
        raise InputError("fit takes one solute and one solvent")
    if loss not in LOSSES:
        raise unknown("loss", loss, LOSSES)
    wanted = [] if parameters is None else input_names(parameters, "parameters")
    declared = registry.get(model).fitting
    if not declared.describing.keys().isdisjoint(wanted) and isinstance(solute, str):
        solute = arguments.resolve("solute", solute, {}, any_name=True)[0]
    system = make_cases(SOLUBILITY, solute, solvent, registry.get(model), fixed)[0]
    points = points_of(data, system.solute, system.solvent, uncertainty)
    starts = _starts(system, parameters if isinstance(parameters, Mapping | str | None) else list(parameters), points)
    if parameters is None:
        starts = {name: value for name, value in starts.items() if name not in fixed}
    elif both := [name for name in starts if fixed.get(name) is not None]:
        raise InputError(
            f"{both[0]} is both fitted and fixed; to start from a value, pass parameters={{{both[0]!r}: value}}"
        )
    fixed = {
        name: value if isinstance(value, float | int | str) else np.asarray(value)
        for name, value in system.parameters.items()
    }
    if not declared.describing.keys().isdisjoint(starts):
        fixed |= {
            name: declared.describing[name] for name in declared.on_request if not (name in starts or system.has(name))
        }

    free = list(starts)
    while True:
        started = make_cases(SOLUBILITY, system.solute, system.solvent, system.model, fixed | starts)[0]
        objective = objective_of(started, free, points)
        minimum = objective.minimise(points.weights, loss, points.relative_uncertainty is not None)
        separability, direction, inverse = decompose(minimum.jacobian)
        # One isotherm is common, and needs no term in T.
        held = declared.term_in_T if isinstance(declared.term_in_T, str) else ""
        if separability < INSEPARABLE and parameters is None and held in free and points.isotherms().max() == 0:
            starts[free.pop(free.index(held))] = 0.0
            warn(f"one isotherm can't separate {free[0]} and {held}: {held} is held at 0, and the fit is for this T")
            continue
        break
    unsolved = _report(free, minimum, points)
    if separability < INSEPARABLE:
        raise InputError(_entangled(free, direction, points))
    if separability < _BARELY_SEPARABLE:
        warn(_entangled(free, direction, points).replace("can't", "can barely"))
    for message in started.warnings:
        warn(message)
    covariance, places = np.full((len(starts),) * 2, np.nan), [list(starts).index(name) for name in free]
    covariance[np.ix_(places, places)] = minimum.variance * inverse
    values = starts | dict(zip(free, minimum.values, strict=True))
    aard = mean_deviation(minimum.errors)
    return Fit(
        system.model.name, system.solute, system.solvent, values, fixed, aard, unsolved, loss, covariance, points
    )
