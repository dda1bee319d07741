"""How sure an answer is: the evidence behind it, and its 90 % interval."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from fastsol.quantities import Quantity

FITTED = "fitted"  # shipped, from data on this pair
PREDICTED = "predicted"  # from other pairs
ANCHORED = "anchored"  # a prediction moved by the user's measurements
YOURS = "yours"  # the user's parameters

WIDEST_OK = math.log(3.0)

# ln(high/value) and ln(value/low): one number for both, or a function of a block's conditions, Inputs and outputs by
# name, as floats or arrays that broadcast together. The function gives one width for both, or the tuple (below, above).
# It runs on every call, since `ok` depends on it, so it is cheapest if it depends on T alone. It must pickle.
# An attribute `widest`, a bound on all its widths, spares the calls that could flag nothing.
Spread = float | Callable[[Mapping[str, Any]], Any]


def widths(spread: Spread, values: Mapping[str, Any]) -> tuple[Any, Any]:
    found = spread(values) if callable(spread) else spread
    return found if isinstance(found, tuple) else (found, found)


def bounds(main: Quantity) -> tuple[Quantity, ...]:
    return tuple(
        Quantity(f"{main.name}_{suffix}", main.units, f"{end} end of the 90 % interval of {main.name}")
        for suffix, end in (("low", "lower"), ("high", "upper"))
    )
