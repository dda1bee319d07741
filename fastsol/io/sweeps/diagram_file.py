"""The sweep-file form `calculate = "phase_diagram"`."""

from collections.abc import Mapping
from typing import Any

import xarray as xr

from fastsol.diagram import phase_diagram
from fastsol.errors import InputError
from fastsol.io.sweeps.sweep_axes import read_axis
from fastsol.quantities import PRESSURE, TEMPERATURE

_MEANINGLESS = ("derivatives", "convert", "interval", "anchors", "x")


def diagram_of(
    content: Mapping[str, Any], solute: Any, solvent: Any, model: Any, keywords: Mapping[str, Any]
) -> xr.Dataset:
    """From a file's keys, with its substances, model and parameters already read. T and P are optional."""
    for key in _MEANINGLESS:
        if content.get(key):
            raise InputError(f'{key} plays no part in calculate = "phase_diagram"; remove it')
    values = {
        q.name: read_axis(q.name, content[q.name], q, q.name) for q in (TEMPERATURE, PRESSURE) if q.name in content
    }
    if repeated := keywords.keys() & {"T", "P", "model", "solute", "solvent"}:
        raise InputError(f"{min(repeated)} is no parameter of the model")
    result = phase_diagram(solute, solvent, model=getattr(model, "name", model), **values, **keywords)
    return result.assign_attrs(title=content["title"]) if "title" in content else result
