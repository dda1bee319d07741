"""What every figure shares: readable units, labels that stay plain text, and the look of each status."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from fastsol.engine import status
from fastsol.errors import InputError
from fastsol.quantities import SI_UNITS
from fastsol.units import conversion

X_LABEL = "mole fraction $x$"
# Regions without a value are filled; those with a doubtful value are hatched, so that it shows through.
FILLS = {
    status.MISCIBLE: "#f3e3c3",
    status.NO_SOLVENT_PHASE: "#dcdcdc",
    status.INVALID_INPUT: "#a9a9a9",
    status.NOT_CONVERGED: "#e4572e",
}
HATCHES = {status.EXTRAPOLATED: "///", status.METASTABLE: "xx"}
LINES: dict[int, Any] = {status.OK: "-", status.EXTRAPOLATED: (0, (4, 2)), status.METASTABLE: (0, (1, 1.5))}
MASKED = -1  # the status of a point that xarray's `where` has blanked
_OURS = "fastsol"  # the id of a figure that was made here, and so may be resized


def plain(text: object) -> str:
    """Users' text, which matplotlib must not read as mathematics."""
    return "".join(c if c.isprintable() else " " for c in str(text)).replace("$", r"\$")


def status_name(code: int) -> str:
    return status.MEANINGS[code].replace("_", " ")


def title(result: xr.Dataset) -> str:
    if "title" in result.attrs:
        return plain(f"{result.attrs['title']} ({result.attrs.get('model')})")
    solute, solvent = (
        result[role].item()
        if role in result.coords and not result[role].ndim
        else result.attrs.get(role, f"each {role}")
        for role in ("solute", "solvent")
    )
    return plain(f"{solute} in {solvent} ({result.attrs.get('model', 'measured')})")


def require(result: xr.Dataset, name: str, figure: str, remedy: str = "") -> None:
    if not isinstance(result, xr.Dataset) or name not in result.variables:
        raise InputError(f"the {figure} figure needs a result with `{name}`{remedy}")
    if not result[name].size:
        raise InputError("the result has no points to draw")


def thinned(result: xr.Dataset, most: int = 1000) -> xr.Dataset:
    """In memory, with no more points along a dimension than a figure can show."""
    most = most if len(result.sizes) > 1 else 20 * most
    steps = {name: slice(None, None, math.ceil(size / most)) for name, size in result.sizes.items() if size > most}
    return with_codes(result.isel(steps).squeeze().compute())


def with_codes(result: xr.Dataset) -> xr.Dataset:
    """With whole numbers as statuses, which `where` turns into floats and NaN."""
    if "status" not in result or result["status"].dtype.kind != "f":
        return result
    return result.assign(status=result["status"].fillna(MASKED).astype(np.int8))


def caption_estimate(ax: Any, result: xr.Dataset) -> xr.Dataset:
    """If no point is `ok`, say so once under the axes. Gives the result to draw, which then needs no marks for it."""
    codes = result["status"]
    if (codes == status.OK).any() or not (codes == status.EXTRAPOLATED).any():
        return result
    look = {"ha": "center", "va": "top", "fontsize": "small", "style": "italic", "textcoords": "offset points"}
    text = "An estimate throughout: every value is extrapolated."
    ax.annotate(text, (0.5, 0), (0, -5), xycoords=ax.xaxis.label, annotation_clip=False, **look)
    return result.assign(status=codes.where(codes != status.EXTRAPOLATED, status.OK))


def legend(ax: Any, handles: Any, labels: Any) -> Any:
    """Beside the axes, where it can hide no curve whatever their limits become. A figure of ours widens to hold it."""
    labels = [f" {label}" for label in labels]  # matplotlib would drop one that starts with an underscore
    place = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "borderaxespad": 0, "ncols": 1 + (len(labels) > 18)}
    drawn = ax.legend(list(handles), labels, fontsize="small", frameon=False, handletextpad=0.4, **place)
    if ax.figure.get_gid() == _OURS and ax.get_subplotspec().is_first_row():
        ax.figure.set_figwidth(ax.figure.get_figwidth() + drawn.get_window_extent().width / ax.figure.dpi)
    return drawn


def slices(result: xr.Dataset, dimensions: list[Hashable], most: int) -> list[xr.Dataset]:
    """One for each combination along these dimensions; of too many, an even spread."""
    indices = list(np.ndindex(*(result.sizes[name] for name in dimensions)))
    shown = np.unique(np.linspace(0, len(indices) - 1, most).astype(int))
    return [result.isel(dict(zip(dimensions, indices[k], strict=True))) for k in shown]


def panels(count: int = 1, ax: Any = None) -> tuple[Any, list[Any]]:
    if ax is not None:
        if count > 1:
            raise InputError("this result needs several panels; choose one with .sel(), or leave ax out")
        return ax.figure, [ax]
    from matplotlib import pyplot

    columns = min(count, 2 if count == 4 else 3)
    rows = math.ceil(count / columns)
    size = (6.4, 4.6) if count == 1 else (4.6 * columns, 3.9 * rows + 0.3)
    figure, grid = pyplot.subplots(rows, columns, figsize=size, layout="constrained", squeeze=False)
    figure.set_gid(_OURS)
    for spare in grid.flat[count:]:
        spare.remove()
    return figure, list(grid.flat[:count])


def colours(count: int, ordered: bool = True) -> Any:
    """From cold to hot, or just distinct."""
    from matplotlib import colormaps

    if not ordered:
        return colormaps["tab20" if count > 10 else "tab10"](np.arange(count))
    return colormaps["plasma"](np.linspace(0.05, 0.8, count))


def is_logarithmic(values: Any, span: float = 30.0) -> bool:
    values = np.asarray(values, float)
    values = values[np.isfinite(values)]
    return bool(values.size and values.min() > 0 and values.max() > span * values.min())


def is_log_spaced(values: np.ndarray) -> bool:
    return is_logarithmic(values, 10.0) and np.nanmedian(values) < 0.3 * np.nanmax(values)


def plain_log_ticks(axis: Any) -> None:
    """1, 2, 5, 10 rather than powers of ten, where the range is short."""
    from matplotlib import ticker

    low, high = sorted(axis.get_view_interval())
    if axis.get_scale() == "log" and low >= 1e-3 and high <= 1e5 and high < 1e3 * low:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(ticker.FormatStrFormatter("%g"))
        axis.set_minor_formatter(ticker.NullFormatter())


@dataclass
class Units:
    T: str = "K"
    P: str = "bar"

    def __post_init__(self) -> None:
        for name, target in SI_UNITS.items():
            try:
                conversion(getattr(self, name), target)
            except ValueError as error:
                raise InputError(f"{name}_unit: {error}") from None

    def values(self, array: xr.DataArray) -> np.ndarray:
        if array.name not in ("T", "P"):
            return array.values
        factor, offset = conversion(getattr(self, str(array.name)), SI_UNITS[str(array.name)])
        return (array.values - offset) / factor

    def unit(self, array: xr.DataArray) -> str:
        unit = getattr(self, str(array.name)) if array.name in ("T", "P") else array.attrs.get("units", "1")
        return "" if unit == "1" else plain(unit.replace("deg", "°").replace("^3", "³"))

    def label(self, array: xr.DataArray) -> str:
        name = {"T": "temperature $T$", "P": "pressure $P$"}.get(str(array.name), plain(array.name))
        if f" of {array.name}" in (meaning := str(array.attrs.get("long_name"))):  # a mixture's amount
            name = plain(meaning.removesuffix(", free of solute"))
        return f"{name} / {unit}" if (unit := self.unit(array)) else name

    def describe(self, result: xr.Dataset, names: list[Hashable]) -> str:
        """Such as "308.15 K, k12 = 0.09", for those of these coordinates that are single values."""
        parts = []
        for array in (result[name] for name in names if name in result.coords and not result[name].ndim):
            value = self.values(array).item()
            text = plain(value) if isinstance(value, str) else f"{value:.5g} {self.unit(array)}".strip()
            parts.append(
                text if isinstance(value, str) or array.name in ("T", "P") else f"{plain(array.name)} = {text}"
            )
        return ", ".join(parts)
