"""How much of the gas over a liquid is the solute."""

import math

from fastsol.errors import InputError
from fastsol.system.equations import Input
from fastsol.system.system import System


def gas_share(system: System, whole: str) -> dict[str, Input]:
    """`whole` tells the user what the model takes gas_fraction to be a fraction of."""
    if system.given("partial_pressure") and system.given("gas_fraction"):
        raise InputError(f"give gas_fraction (of {whole}) or partial_pressure, not both")
    if system.given("partial_pressure"):
        share, largest, rule = system.parameter("partial_pressure"), math.inf, "must not be negative"
    else:
        share, largest, rule = system.parameter("gas_fraction", 1.0), 1.0, 'lies from 0 to 1, as in 0.21 or "21 %"'
    if isinstance(share.value, float) and math.isfinite(share.value) and not 0 <= share.value <= largest:
        raise InputError(f"{share.name} {rule}; it is {share.value:g}")
    return {share.name: share}
