"""The rule that gives y in a mixed solvent from y in each pure one. The kernel has the same rule, compiled.

    y = log10(sum of phi_i 10^(p y_i))/p + c gE/RT + sum over pairs of 4 phi_i phi_j (b0 + b1 d + b2 d^2)

Here phi is the fraction by McGowan volume, free of solute, and d = phi_i - phi_j. The terms b are 0 until a mixture has
been measured.
"""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from fastsol.substances.descriptors import mcgowan_volume

TERMS = 3  # b0, b1 and b2
_USUAL_VOLUME = 200.0  # cm^3/mol
_LARGEST_SIZE = 1.0  # in ln V; the data end there


def volume_fractions(solvents: Sequence[str], moles: Sequence[Any]) -> list[Any]:
    volumes = [mcgowan_volume(solvent) * amount for solvent, amount in zip(solvents, moles, strict=True)]
    total = sum(volumes)
    return [volume / total for volume in volumes]


def size(solute: str) -> float:
    """A larger solute gains more from its solvents' dislike of each other."""
    return min(max(math.log(max(mcgowan_volume(solute), 1.0) / _USUAL_VOLUME), -_LARGEST_SIZE), _LARGEST_SIZE)


def mean(ends: Sequence[Any], fractions: Sequence[Any], power: float) -> tuple[Any, list[Any]]:
    """The rule's first part, and its derivative by each end."""
    parts = [share * np.exp(math.log(10) * power * y) for share, y in zip(fractions, ends, strict=True)]
    total = sum(parts)
    return np.log10(total) / power, [part / total for part in parts]


def shapes(fractions: Sequence[Any]) -> list[Any]:
    """What multiplies each term b of each pair, with the pairs in the order of `itertools.combinations`."""
    found = []
    for first, second in itertools.combinations(fractions, 2):
        product, difference = 4 * first * second, first - second
        found += [product, product * difference, product * difference * difference]
    return found
