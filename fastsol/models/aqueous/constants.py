"""A solute's constants for the models of gases in water.

The association tables keep the paper's bar and litres, and its k = k0 + k1 (T - 373.15 K) + k2 (T - 373.15 K)^2.
"""

import csv
import json
from functools import cache
from pathlib import Path
from typing import Any

from fastsol.models.aqueous.association.hard_spheres import CRITICAL_ALPHA, CRITICAL_P
from fastsol.physical_constants import GAS_CONSTANT
from fastsol.quantities import Quantity
from fastsol.substances.common import HEAVY_WATER, WATER
from fastsol.substances.constant import Constant, Kind
from fastsol.system.k12_line import REFERENCE_TEMPERATURE

TABLES = Path(__file__).parent / "tables"
SOLVENTS = {WATER: "water", HEAVY_WATER: "heavy water"}
IAPWS_KINDS = {"water": "iapws", "heavy water": "iapws_d2o"}
K_TEMPERATURE = 373.15
SIZE_RATIO = 1.96  # b0/b1, which six of the paper's gases share
_IAPWS_SOURCE = "IAPWS G7-04"


@cache
def _rows(name: str) -> list[dict[str, str]]:
    with (TABLES / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def _row(name: str, cas: str | None, **wanted: str) -> dict[str, str] | None:
    return next((row for row in _rows(name) if row["cas"] == cas and wanted.items() <= row.items()), None)


@cache
def _json(name: str) -> dict[str, Any]:
    return json.loads((TABLES / f"{name}.json").read_text(encoding="utf-8"))


def water_series() -> dict[str, Any]:
    return _json("water")


def brine_gases() -> dict[str | None, Any]:
    return _json("brine_gases")["gases"]


def brine_volumes() -> dict[str, Any]:
    return _json("brine_volumes")


def spreads() -> dict[str, Any]:
    return _json("spreads")


def association(cas: str) -> Constant | None:
    row = _row("association_solutes", cas)
    if row is None:
        return None
    values = (float(row["a0"]) / 10, float(row["b0"]) / 1e3, float(row["b1"]) / 1e3, float(row["Tc"]))
    return Constant(values, row["source"])


def association_T_max(cas: str | None) -> float | None:
    row = _row("association_solutes", cas)
    return float(row["T_max"]) if row else None


def interaction(cas: str | None, k_set: str) -> Constant | None:
    """k12 with its slope and curvature, moved to the reference temperature that every model uses."""
    row = _row("association_k", cas, set=k_set)
    if row is None:
        return None
    k0, k1, k2 = (float(row[name]) for name in ("k0", "k1", "k2"))
    shift = REFERENCE_TEMPERATURE - K_TEMPERATURE
    return Constant((k0 + shift * (k1 + shift * k2), k1 + 2 * shift * k2, k2), row["source"])


def from_critical_point(Tc: float, Pc: float) -> tuple[float, float, float, float]:
    """The association constants that put the pure solute's critical point here."""
    b = CRITICAL_P * GAS_CONSTANT * Tc / Pc
    b1 = 2 * b / (1 + SIZE_RATIO)
    return CRITICAL_ALPHA * b * GAS_CONSTANT * Tc**1.5, SIZE_RATIO * b1, b1, Tc


def iapws_range(cas: str | None, solvent: str) -> tuple[float, float] | None:
    row = _row("iapws_henry", cas, solvent=solvent)
    return (float(row["T_min"]), float(row["T_max"])) if row else None


def _iapws_kind(solvent: str) -> Kind:
    def look_up(cas: str) -> Constant | None:
        row = _row("iapws_henry", cas, solvent=solvent)
        return Constant(tuple(float(row[name]) for name in "ABC"), _IAPWS_SOURCE) if row else None

    name = IAPWS_KINDS[solvent]
    parts = (Quantity(f"{name}_{part}", "1", f"{part} of IAPWS G7-04, in {solvent}", scale=1.0) for part in "ABC")
    return Kind(name, "(-9.448, 4.438, 11.42)", tuple(parts), look_up)


def _brine_kind(name: str, example: str, parts: dict[str, tuple[str, float, str]]) -> Kind:
    def look_up(cas: str) -> Constant | None:
        entry = brine_gases().get(cas)
        return Constant(tuple(entry[part] for part in parts), entry["source"]) if entry else None

    quantities = (Quantity(f"{name}_{part}", units, text, scale=scale) for part, (units, scale, text) in parts.items())
    return Kind(name, example, tuple(quantities), look_up)


_DISSOLVING = {
    "h0": ("1", 1.0, "correction to ln H of IAPWS G7-04 at 298.15 K"),
    "h1": ("1", 1.0, "term in u = 1 - 298.15 K/T of that correction"),
    "h2": ("1", 1.0, "term in u^2 of that correction"),
    "v": ("m^3/mol", 3e-5, "effective volume of the dissolved gas, which makes up for Peng-Robinson's error"),
    "k": ("1", 1.0, "interaction parameter with water in the gas"),
    "L0": ("1", 1.0, "how much the dissolved gas attracts more of itself, at 298.15 K"),
    "L1": ("1", 1.0, "term in u of that attraction"),
    "L2": ("1", 1.0, "term in u^2 of that attraction"),
}
_SALTING_OUT = {
    "s": ("kg/mol", 0.3, "Setschenow constant in dilute NaCl at 298.15 K, for the natural logarithm"),
    **{f"w{ion}": ("1", 1.0, f"salting out by {ion}, relative to Na") for ion in ("K", "Ca", "Mg", "SO4")},
    "c": ("kg/mol", 0.1, "how fast the salting out levels off"),
    "t1": ("1", 1.0, "relative term in u = 1 - 298.15 K/T of the Setschenow constant"),
    "t2": ("1", 1.0, "relative term in u^2 of the Setschenow constant"),
}
_ASSOCIATION_PARTS = (
    Quantity("association_a0", "Pa m^6 K^0.5/mol^2", "attraction times the square root of T", positive=True),
    Quantity("association_b0", "m^3/mol", "hard-core volume when cold", positive=True),
    Quantity("association_b1", "m^3/mol", "hard-core volume when hot", positive=True),
    Quantity("association_Tc", "K", "temperature at which the hard-core volume is half-way", positive=True),
)
KINDS = (
    Kind("association", "(2.224, 1.685e-5, 7.89e-6, 150.69)", _ASSOCIATION_PARTS, association),
    *map(_iapws_kind, IAPWS_KINDS),
    _brine_kind("aqueous", "(0, 0, 0, 3e-5, 0.48, 0, 0, 0)", _DISSOLVING),
    _brine_kind("salting_out", "(0.35, 0.8, 1.7, 1.4, 0.6, 0.08, -1.5, 2)", _SALTING_OUT),
)
