"""Where a fit of each temperature correlation starts: at or next to its least-squares minimum."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fastsol.errors import InputError
from fastsol.models.correlations import mixed_solvent
from fastsol.system.system import System


def linear(system: System, terms: Mapping[str, Any], ln_x: np.ndarray) -> dict[str, float]:
    """The coefficients of the terms that make up ln x, apart from those that the user holds fixed."""
    free = [name for name in terms if not system.given(name)]
    for name in terms.keys() - free:
        if np.shape(system.parameters[name]) in ((), ln_x.shape):
            ln_x = ln_x - system.parameters[name] * terms[name]
    columns = np.array([np.broadcast_to(terms[name], ln_x.shape) for name in free]).reshape(-1, len(ln_x)).T
    sizes = np.maximum(np.linalg.norm(columns, axis=0), 1e-300)
    if not free or not np.isfinite(columns.sum() + ln_x.sum()):
        return {}
    found, _, rank, _ = np.linalg.lstsq(columns / sizes, ln_x, rcond=1e-7)
    # Where the data can't fix every term, the fit holds some at 0, which the others' values must not count on.
    return dict(zip(free, (found / sizes).tolist(), strict=True)) if rank == len(free) else {}


def in_temperature(names: str, system: System, points: Any) -> dict[str, float]:
    terms = {"A": 1.0, "B": 1 / points.T, "C": np.log(points.T)}
    return linear(system, {name: terms[name] for name in names}, np.log(points.x))


def jouyban_acree(system: System, points: Any) -> dict[str, float]:
    given = mixed_solvent.composition(system, "mass")
    amount = given["amount"].value
    if np.shape(amount) != points.T.shape:
        return {}
    second = amount * given["second_weight"]
    w2 = second / (second + (1 - given["displaces"] * amount) * given["first_weight"])
    w1, T = 1 - w2, points.T
    terms = {"A1": w1, "B1": w1 / T, "A2": w2, "B2": w2 / T} | {f"J{k}": w1 * w2 * (w1 - w2) ** k / T for k in range(3)}
    return linear(system, terms, np.log(points.x))


def lambda_h(system: System, points: Any) -> dict[str, float]:
    """At a given product lambda h, the odds (1 - x)/x are proportional to h. So only the product is scanned."""
    u = 1 / points.T - 1 / np.mean(system.value("solute.Tm"))
    solid = (u > 0) & (points.x < 1)
    if not solid.any():
        return {}
    u, x = u[solid], points.x[solid]
    sizes = np.geomspace(1e-3, 200, 200)
    products = np.concatenate([-sizes[sizes < 10][::-1], sizes])[:, None] / u.max()
    ln_h = np.log((1 - x) / x * products / np.expm1(products * u))
    best = np.argmin(ln_h.var(axis=1))
    if best == 0 and np.ptp(u) > 0 and not (system.given("lambda_") or system.given("h")):
        raise InputError(
            "lambda-h can't follow these data, in which x falls with T or barely rises; use vant-hoff or apelblat"
        )
    h = float(np.exp(ln_h[best].mean()))
    return {"lambda_": float(products[best, 0]) / h, "h": h}
