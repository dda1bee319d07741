"""What a fit adjusts, and the values that it starts from."""

import contextlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from fastsol.analysis.fitting.points import Points
from fastsol.errors import InputError
from fastsol.grid.arguments import input_names
from fastsol.system.case import Case
from fastsol.system.equations import Input
from fastsol.system.k12_line import REFERENCE_TEMPERATURE
from fastsol.units import to_si
from fastsol.wording import either


def with_start(name: str) -> str:
    return either(f"parameters={{{name!r}: value}}", f"--fit {name}=VALUE")


def _start(case: Case, name: str, points: Points, better: Mapping[str, float]) -> float:
    quantity, declared = case.quantity(name), case.model.fitting
    if name in better:
        return float(better[name])
    if name in case.parameters:  # a mixture's amount
        return float(np.mean(case.parameters[name]))
    if name not in case.declared and case.has(name):
        return case.value(name)
    if name == "k12" or name.startswith("k."):
        with contextlib.suppress(InputError, KeyError):  # a constant is missing that is about to be fitted
            own = {entry.name: entry.value for entry in case.equations().inputs.values() if isinstance(entry, Input)}
            slope = np.mean(own.get(f"{name}_slope", 0.0))
            return float(own[name] + slope * (points.T.mean() - REFERENCE_TEMPERATURE))
    starts = {**declared.describing, **declared.usual}
    if name not in starts and (name not in case.declared or quantity.positive):
        raise InputError(f"{name} has no known value to start from; pass {with_start(name)}")
    return float(starts.get(name, 0.0))


def starts_of(case: Case, parameters: Any, points: Points, fixed: Mapping[str, Any]) -> dict[str, float]:
    declared = case.model.fitting
    if isinstance(parameters, Mapping):
        starts = {name: to_si(value, case.quantity(name), name) for name, value in parameters.items()}
    else:
        better = declared.start(case, points) if declared.start else {}
        listed = [parameters] if isinstance(parameters, str) else parameters
        usual = [name for name in {**declared.usual, **better} if fixed.get(name) is None]
        names = usual if listed is None else input_names(listed, "parameters")
        names = [name for name in names if name not in declared.on_request or name in (listed or ())]
        starts = {name: _start(case, name, points, better) for name in names}
    if both := [name for name in starts if fixed.get(name) is not None]:
        raise InputError(f"{both[0]} is both fitted and fixed; to start from a value, pass {with_start(both[0])}")
    if not starts:
        naming = either("parameters=[...]", "--fit NAME")
        raise InputError(f"nothing is left to fit in {case.model.name}; name what to fit with {naming}")
    return starts
