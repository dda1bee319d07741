"""Three fitted correlations in the solvent's density, for solids with no known constants."""

import sys
from functools import partial
from typing import Any

from fastsol.engine.status import EXTRAPOLATED, MISCIBLE, NO_SOLVENT_PHASE
from fastsol.errors import MissingDataError
from fastsol.models.correlations import density_kernels as kernels
from fastsol.models.correlations import reference_equation
from fastsol.quantities import DENSITY, Quantity, X
from fastsol.system.equations import Equations, Input, Limits
from fastsol.system.model import Fitting, Model
from fastsol.system.questions import SOLUBILITY
from fastsol.system.system import System

_OUTPUTS = (X, DENSITY, Quantity("mass_density", "kg/m^3", "mass density of the pure solvent"))
_OPTIONAL = (
    Quantity("solvent_density", "kg/m^3", "density of the pure solvent, in place of its equation's", positive=True),
    Quantity("T_min", "K", "a colder point is extrapolated", scale=1.0),
    Quantity("T_max", "K", "a hotter point is extrapolated", scale=1.0),
    Quantity("density_min", "mol/m^3", "a thinner solvent is extrapolated", scale=1.0),
    Quantity("density_max", "mol/m^3", "a denser solvent is extrapolated", scale=1.0),
)
_THINNEST = 0.25  # in critical densities. Thinner, x tends to p0/P, which none of the three knows
_ADVICE = {
    EXTRAPOLATED: "outside T_min to T_max or density_min to density_max (by default a quarter of the critical density"
    f" and up), beyond the range of the solvent's equation, or x is above {kernels.RICHEST}",
    MISCIBLE: "the correlation gives an x of 1 or more",
    NO_SOLVENT_PHASE: "the solvent is frozen, or far beyond the range of its equation",
}


def _equations(form: float, system: System) -> Equations:
    inputs: dict[str, Input | float] = {name: system.parameter(name) for name in "abc"}
    inputs |= {"form": form, "T_max": sys.float_info.max, "density_max": sys.float_info.max}
    inputs |= {quantity.name: system.parameter(quantity.name) for quantity in _OPTIONAL if system.given(quantity.name)}
    solvent = system.solvent
    if system.given("solvent_density"):
        inputs["M"] = system.constant("solvent.M")
        inputs.setdefault("density_min", _THINNEST / Vc if isinstance(Vc := solvent.Vc, float) else 0.0)
        return Equations(kernels.GIVEN_DENSITY, inputs, _OUTPUTS, advice=_ADVICE)
    equation = reference_equation.look_up(solvent.cas) if solvent.cas else None
    if equation is None:
        raise MissingDataError(
            f"{system.model_name} needs the density of {solvent.name}, for which CoolProp has no reference equation;"
            " pass solvent_density, in kg/m^3"
        )
    system.record("solvent_equation", "reference equation of state", equation.source)
    inputs.setdefault("density_min", _THINNEST * equation.critical_density)
    limits = Limits(T_max=equation.T_max, P_max=equation.P_max)
    return Equations(kernels.REFERENCE_DENSITY, inputs, _OUTPUTS, equation.table, limits, _ADVICE)


def _confine(fitted: Any) -> dict[str, float]:
    return {"density_min": 0.9 * float(fitted.density.min()), "density_max": 1.1 * float(fitted.density.max())}


def _model(name: str, form: float, equation: str, units: dict[str, str], scale_of_c: float) -> Model:
    """`units` lists the parameters as they enter ln x: the constant, the term in 1/T, and the term in density."""
    scales = dict(zip(units, (10.0, 3000.0, scale_of_c), strict=True))
    return Model(
        name=name,
        summary=f"a solid of unknown constants in a dense gas, fitted as {equation}",
        parameters=(
            *(Quantity(key, units[key], f"{key} in {equation}", scale=scales[key]) for key in "abc"),
            *_OPTIONAL,
        ),
        questions={SOLUBILITY: partial(_equations, form)},
        any_solute=True,
        fitting=Fitting(dict(zip(units, (-10.0, 0.0, 0.0), strict=True)), term_in_T=list(units)[1], confine=_confine),
    )


CHRASTIL = _model("chrastil", kernels.CHRASTIL, "ln x = a + b/T + c ln(rho)", {"a": "1", "b": "K", "c": "1"}, 1.0)
BARTLE = _model(
    "bartle", kernels.BARTLE, "ln(x P/bar) = a + b/T + c (rho - 700)", {"a": "1", "b": "K", "c": "m^3/kg"}, 0.01
)
MENDEZ_SANTIAGO_TEJA = _model(
    "mendez-santiago-teja",
    kernels.MENDEZ_SANTIAGO_TEJA,
    "T ln(x P/bar) = a + b T + c rho",
    {"b": "1", "a": "K", "c": "K m^3/kg"},
    3.0,
)
