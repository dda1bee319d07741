"""What a solid in a compressed gas needs. A curated table answers first, and then the checked look-ups."""

import json
from collections.abc import Callable
from functools import cache
from typing import Any

from fastsol.quantities import Quantity
from fastsol.substances.constant import TABLES, Constant, Kind, number
from fastsol.substances.look_ups import solid_volume, sublimation

Lookup = Callable[[str], Constant | None]


@cache
def _table() -> dict[str, Any]:
    return json.loads((TABLES / "solids.json").read_text(encoding="utf-8"))


def _curated(name: str, otherwise: Lookup = lambda cas: None) -> Lookup:
    def look_up(cas: str) -> Constant | None:
        entries = _table().get(cas, {})
        if name not in entries:
            return otherwise(cas)
        return entries[name] and Constant(*entries[name])

    return look_up


KINDS = (
    number(
        Quantity("solid_volume", "m^3/mol", "molar volume of the solid", positive=True),
        '"110 cm^3/mol"',
        _curated("solid_volume", solid_volume.look_up),
    ),
    Kind(
        "sublimation",
        "(13.583, 3733.9, 0)",
        (
            Quantity("sublimation_a", "1", "a in log10(P/Pa) = a - b/(T + c)", scale=1.0),
            Quantity("sublimation_b", "K", "b in log10(P/Pa) = a - b/(T + c)", scale=100.0),
            Quantity("sublimation_c", "K", "c in log10(P/Pa) = a - b/(T + c)", scale=100.0),
        ),
        _curated("sublimation", sublimation.look_up),
    ),
    # The tables of `chemicals` were fitted to viscosity and diffusion, and give poor virial coefficients.
    Kind(
        "lennard_jones",
        '(189, "4.486 angstrom")',
        (
            Quantity("epsilon_over_k", "K", "Lennard-Jones well depth", positive=True),
            Quantity("sigma", "m", "Lennard-Jones diameter", positive=True),
        ),
        _curated("lennard_jones"),
    ),
)
