"""A fluid's coefficients for the linear isotherm regularity, as values at a list of temperatures.

The units are the paper's, with density in mol/L. One form serves the shipped table and users' own fluids:

    T                 K
    A, B              (L/mol)^2 and (L/mol)^4, in Z = 1 + A rho^2 + B rho^4
    c                 the anchoring constant (optional)
    Bv, Cv            the gas's virial coefficients, L/mol and (L/mol)^2 (optional)
    P_max             the highest pressure that the fit covers, Pa (optional)
    vapour_pressure   Pa, at T or else at T_saturation (optional)
    T_ranges          one or two [low, high] in which all this holds (optional; the range of T by default)
    degree            of the polynomials in 1/T through these values (optional; at most 3 by default)
"""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from fastsol.engine.series import TERMS
from fastsol.errors import unknown
from fastsol.substances.constant import Constant, Kind

TABLES = Path(__file__).parent / "tables"
_COLUMNS = ("T", "A", "B", "c", "Bv", "Cv", "P_max", "vapour_pressure", "T_saturation")
_POSITIVE = ("T", "B", "P_max", "vapour_pressure", "T_saturation")


@cache
def _shipped() -> dict[str, Any]:
    return json.loads((TABLES / "lir.json").read_text(encoding="utf-8"))


def shipped(cas: str) -> Constant | None:
    entry = _shipped().get(cas)
    return None if entry is None else Constant(entry["coefficients"], entry["source"])


def check(coefficients: Any) -> dict[str, Any]:
    if not isinstance(coefficients, Mapping) or not {"T", "A", "B"} <= set(coefficients):
        raise ValueError("expected a mapping with lists T, A and B")
    checked: dict[str, Any] = {}
    for key, values in coefficients.items():
        if key == "degree":
            if type(values) is not int or not 0 <= values < TERMS:
                raise ValueError(f"degree must be a whole number from 0 to {TERMS - 1}")
            checked[key] = values
            continue
        if key == "T_ranges":
            if np.shape(values) not in ((1, 2), (2, 2)):
                raise ValueError("T_ranges must be one or two [low, high]")
            checked[key] = np.asarray(values, float).tolist()
            continue
        if key not in _COLUMNS:
            raise unknown("key", key, (*_COLUMNS, "T_ranges", "degree"))
        column = np.atleast_1d(np.asarray(values, float))
        along = "T_saturation" if key in _COLUMNS[-2:] and "T_saturation" in coefficients else "T"
        if column.shape != (np.size(coefficients[along]),) or not column.size or not np.isfinite(column).all():
            raise ValueError(f"{key} needs one finite value for each {along}")
        if key in _POSITIVE and column.min() <= 0:
            raise ValueError(f"{key} must be positive")
        checked[key] = column.tolist()
    return checked


KINDS = (Kind("lir", '{"T": [273, 310], "A": [-6.1e-3, -5.3e-3], "B": [4.0e-6, 3.9e-6]}', lookup=shipped, check=check),)
