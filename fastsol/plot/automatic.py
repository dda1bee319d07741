"""The figure that suits a result."""

import inspect
from collections.abc import Callable
from typing import Any

import xarray as xr

from fastsol.errors import InputError, unknown
from fastsol.plot import blends, curves, diagram, envelopes, maps, rankings, style
from fastsol.plot.miscibility import miscibility
from fastsol.plot.papers import association
from fastsol.plot.papers.virial import virial

KINDS: dict[str, Callable[..., Any]] = {
    "map": maps.solubility_map,
    "isotherms": curves.isotherms,
    "envelope": envelopes.envelope,
    "saturation": envelopes.saturation,
    "miscibility": miscibility,
    "crossover": maps.crossover,
    "henry": curves.henry,
    "blend": blends.blend,
    "ranking": rankings.ranking,
    "sensitivity": maps.sensitivity,
    "virial": virial,
    "phase_diagram": diagram.phase_diagram,
}
_MAP_POINTS = 13  # along each of two axes; fewer read better as curves


def _suited(result: xr.Dataset, measured: bool) -> Callable[..., Any]:
    if "liquid_monomers" in result:
        return association.water_saturation
    if "true_fraction" in result:
        return association.chains
    if "curve" in result and "kind" in result:
        return diagram.phase_diagram
    if "miscible" in result:
        return miscibility
    if "total_order" in result:
        return maps.sensitivity
    sizes = [result.sizes[name] for name in maps.numeric_axes(result)]
    listed = "solute" in result.dims or "solvent" in result.dims
    if envelopes.unknown_of(result):
        return envelopes.suited(result)
    if result["status"].size == 1 or (listed and max(sizes, default=0) < 7):
        return rankings.ranking
    if (
        "x" in result
        and sizes
        and blends.amount_axes(result)
        and all(result.sizes.get(name, 1) < _MAP_POINTS for name in "TP")
    ):
        return blends.blend
    if "H" in result:
        return curves.henry
    return (
        maps.solubility_map if len(sizes) > 1 and min(sizes[:2]) >= _MAP_POINTS and not measured else curves.isotherms
    )


def check_kind(kind: str | None) -> None:
    if kind is not None and kind not in KINDS:
        raise unknown("plot.kind", kind, KINDS)


def auto(result: xr.Dataset, kind: str | None = None, *, measurements: xr.Dataset | None = None, **options: Any) -> Any:
    """The figure of this kind, or the one that suits the result's variables and dimensions.

    Parameters
    ----------
    result : Dataset
    kind : str, optional
        As in a sweep file: "map", "isotherms", "envelope", "ranking" and so on.
    measurements : Dataset, optional
        To lay over the curves.
    **options
        For that figure's own function, such as `T_unit`, `P_unit` and `x_unit`.

    Returns
    -------
    Figure

    Examples
    --------
    >>> fs.plot.auto(fs.henry("O2", "water", np.linspace(280, 450, 30))).axes[0].get_title()
    'oxygen in water (iapws)'
    """
    check_kind(kind)
    style.require(result, "status", "automatic")
    draw = KINDS[kind] if kind else _suited(result, measurements is not None)
    options |= {} if measurements is None else {"measurements": measurements}
    taken = inspect.signature(draw).parameters
    for name in options.keys() - taken.keys():
        able = [other for other, function in KINDS.items() if name in inspect.signature(function).parameters]
        raise InputError(f"this figure takes no {name}" + f"; these kinds do: {', '.join(able)}" * bool(able))
    return draw(result, **options)
