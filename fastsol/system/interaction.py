"""The binary interaction parameter k12: the user's, or a shipped pair's."""

from fastsol.physical_constants import ROOM_TEMPERATURE
from fastsol.quantities import Quantity
from fastsol.substances.common import WATERS
from fastsol.system.equations import NOWHERE, Input, Limits
from fastsol.system.k12_line import REFERENCE_TEMPERATURE
from fastsol.system.pairs import Pair
from fastsol.system.system import System

K12 = Quantity("k12", "1", "binary interaction parameter", scale=1.0)
K12_SLOPE = Quantity("k12_slope", "1/K", f"change of k12 with T, from {REFERENCE_TEMPERATURE} K", scale=0.01)


def _has_aqueous_liquid(system: System) -> bool:
    """Whether something dissolves in water, or water in a liquid."""
    Tb = system.solvent.Tb if system.solute.cas in WATERS else None
    return system.solvent.cas in WATERS or (isinstance(Tb, float) and Tb > ROOM_TEMPERATURE)


def plain_interaction(system: System) -> dict[str, Input]:
    """The kernel inputs k12 and k12_slope: the user's, else 0."""
    return {name: system.parameter(name, 0.0) for name in ("k12", "k12_slope")}


def interaction(system: System, pair: Pair | None) -> tuple[dict[str, Input], Limits]:
    """The same, but the pair's before 0, which gets a warning. And the range where they hold."""
    if system.given("k12"):
        return plain_interaction(system), Limits()
    if pair is None:
        hopeless = _has_aqueous_liquid(system)
        warning = (
            f"{system.model_name} has no fitted k12 for {system.solute.name} in {system.solvent.name}, so k12 = 0,"
            " which can be far off; pass k12, or fit it to measurements"
        )
        if hopeless:
            warning += (
                ". With water the error is orders of magnitude, so every point is extrapolated;"
                " for a liquid, fs.miscibility tells whether it mixes outright"
            )
        system.warnings.append(warning)
        return plain_interaction(system), NOWHERE if hopeless else Limits()
    inputs = {name: system.parameter(name, getattr(pair, name), pair.credit) for name in ("k12", "k12_slope")}
    return inputs, pair.limits
