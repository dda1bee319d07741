"""A finished fit: its parameters and their errors, how well it does, and what it predicts."""

import dataclasses
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fastsol.analysis.objective import INSEPARABLE, Objective, Vector, decompose
from fastsol.analysis.points import SAME_ISOTHERM, Points, per_point
from fastsol.grid.blocks import thread_count
from fastsol.grid.cases import make_cases
from fastsol.grid.dataset import evaluate
from fastsol.grid.planning import make_plan
from fastsol.models import registry
from fastsol.physical_constants import STANDARD_PRESSURE
from fastsol.quantities import PRESSURE, TEMPERATURE, Quantity, X
from fastsol.substances.substance import Substance
from fastsol.system.case import Case
from fastsol.system.equations import Equations, Input, Limits
from fastsol.system.model import Model
from fastsol.system.questions import SOLUBILITY
from fastsol.system.system import System

_LN_X_STDERR = Quantity("lnx_stderr", "1", "standard error of ln x, from the covariance of the fitted parameters")


def objective_of(system: Case, names: list[str], points: Points) -> Objective:
    equations = system.equations()
    shortcuts = {name: value for name, value in system.model.fitting.shortcuts.items() if name in equations.kernel.rows}
    equations = dataclasses.replace(equations, inputs={**equations.inputs, **shortcuts})
    arguments = {"T": points.T, "P": points.P}
    for entry in equations.inputs.values():
        if isinstance(entry, Input) and not isinstance(entry.value, float | int) and entry.name not in names:
            arguments[entry.name] = per_point(entry.name, entry.value, len(points.x))
    return Objective(equations, names, arguments, points.x)


def mean_deviation(errors: Vector) -> float:
    """The AARD from errors in ln x. A point with no solution counts as 100 % off."""
    return sum(1.0 if math.isnan(error) else abs(error) for error in np.expm1(errors).tolist()) / len(errors)


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """What `fit` returns. `solubility(..., model=fit.model, **fit.fixed, **fit.parameters)` gives its curve."""

    model: str
    solute: Substance
    solvent: Substance
    parameters: dict[str, float]
    fixed: dict[str, Any]
    aard: float  # a fraction; a point with no solution counts as 1
    unsolved: tuple[int, ...]  # the points at which the model has no solution
    loss: str
    _covariance: Vector  # NaN for a parameter that was held
    _points: Points

    @property
    def stderr(self) -> dict[str, float]:
        return dict(zip(self.parameters, np.sqrt(np.diag(self._covariance)).tolist(), strict=True))

    @property
    def covariance(self) -> pd.DataFrame:
        return pd.DataFrame(self._covariance, list(self.parameters), list(self.parameters))

    @property
    def correlation(self) -> pd.DataFrame:
        stderr = list(self.stderr.values())
        return self.covariance / np.outer(stderr, stderr)

    @property
    def _free(self) -> list[str]:
        return [name for name, error in self.stderr.items() if not math.isnan(error)]

    @cached_property
    def predicted(self) -> xr.Dataset:
        """The model at the measured points, with `x_measured` and `residual`, ln(x/x_measured)."""
        along = {
            name: xr.DataArray(value, dims="point")
            for name, value in self.fixed.items()
            if isinstance(value, np.ndarray)
        }
        T, P = (
            xr.DataArray(values, dims="point", attrs=q.attributes)
            for values, q in ((self._points.T, TEMPERATURE), (self._points.P, PRESSURE))
        )
        keywords = self.fixed | along | self.parameters
        result = evaluate(make_plan(SOLUBILITY, self.solute, self.solvent, {"T": T, "P": P}, self.model, keywords), 1)
        result["x_measured"] = ("point", self._points.x, X.attributes | {"long_name": "measured mole fraction"})
        residual = np.log(np.maximum(result.x.values, 1e-300) / self._points.x)
        return result.assign(residual=("point", residual, {"units": "1", "long_name": "ln(calculated/measured)"}))

    @cached_property
    def cross_validation_aard(self) -> float:
        """The AARD of each isotherm predicted from the others; NaN if the others can't fix the parameters."""
        isotherms, errors = self._points.isotherms(), np.empty_like(self._points.x)
        system = make_cases(SOLUBILITY, self.solute, self.solvent, self.model, self.fixed | self.parameters)[0]
        objective = objective_of(system, self._free, self._points)
        for isotherm in np.unique(isotherms):
            out = isotherms == isotherm
            if np.sum(~out) < len(self._free):
                return math.nan
            minimum = objective.minimise(self._points.weights * ~out, self.loss, False)
            if decompose(minimum.jacobian)[0] < INSEPARABLE:
                return math.nan
            errors[out] = minimum.errors[out]
        return mean_deviation(errors)

    def _within_data(self) -> tuple[Model, dict[str, Any]]:
        """The model and keywords under which a point well outside the measurements is `extrapolated`."""
        model, T, P = registry.get(self.model), self._points.T, self._points.P
        limits = Limits.around(T.min(), T.max(), P.max())
        if len(self._free) < len(self.parameters):  # nothing is known of the effect of T
            limits = limits._replace(T_min=T.min() - SAME_ISOTHERM, T_max=T.max() + SAME_ISOTHERM)
        keywords = {name: value for name, value in self.fixed.items() if not isinstance(value, np.ndarray)}
        if model.fitting.confine:
            keywords = model.fitting.confine(self.predicted) | keywords

        def build(system: System) -> Equations:
            equations = model.questions[SOLUBILITY](system)
            for name in self.parameters:
                if name in system.used and np.array_equal(system.used[name].value, self.parameters[name]):
                    system.record(name, self.parameters[name], f"fitted to {len(T)} points, AARD {self.aard:.1%}")
            return dataclasses.replace(equations, limits=equations.limits.within(limits))

        return dataclasses.replace(model, questions={SOLUBILITY: build}), keywords | self.parameters

    def predict(
        self, T: Any, P: Any = STANDARD_PRESSURE, *, threads: int | None = None, **parameters: Any
    ) -> xr.Dataset:
        """`solubility` with the fitted parameters, plus `lnx_stderr`. Well outside the data it is `extrapolated`."""
        model, keywords = self._within_data()
        system = make_cases(SOLUBILITY, self.solute, self.solvent, model, keywords | parameters)[0]
        names = self._free if system.equations().kernel.differentiable else []
        plan = make_plan(SOLUBILITY, self.solute, self.solvent, {"T": T, "P": P}, model, keywords | parameters, names)
        result, covariance = evaluate(plan, thread_count(threads)), self.covariance
        if names:
            terms = (result[f"dlnx_d{a}"] * result[f"dlnx_d{b}"] * covariance.loc[a, b] for a in names for b in names)
            stderr = sum(terms, 0 * result.x).clip(min=0) ** 0.5
            result[_LN_X_STDERR.name] = stderr.drop_attrs(deep=False).assign_attrs(_LN_X_STDERR.attributes)
        return result

    def __repr__(self) -> str:
        lines = [f"{self.model} fit of {self.solute.name} in {self.solvent.name}, {len(self._points.x)} points"]
        for name, error in self.stderr.items():
            lines.append(
                f"  {name} = {self.parameters[name]:.6g} " + ("(held)" if math.isnan(error) else f"± {error:.2g}")
            )
        lines.append(f"  AARD {100 * self.aard:.2f} %")
        if self.unsolved:
            lines.append(f"  {len(self.unsolved)} points have no solution, and count as 100 % off")
        return "\n".join(lines)
