"""How the solvents of a mixture treat each other, by modified UNIFAC (Dortmund). The solute needs no groups."""

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from fastsol.models.shared import liquid_pairs
from fastsol.models.structure.blend_kernel import GROUPS
from fastsol.physical_constants import ROOM_TEMPERATURE
from fastsol.substances.look_ups import unifac_groups
from fastsol.substances.substance import Substance

_TEMPERATURES = np.linspace(230.0, 430.0, 9)[:, None]
_COMPOSITIONS = 1 / (1 + np.exp(-np.linspace(-6.0, 6.0, 121)))


class Liquid(NamedTuple):
    """Where some solvent's groups are not known there are none at all, and the solvents form an ideal solution."""

    volumes: np.ndarray  # r of each solvent
    areas: np.ndarray  # q of each (solvent, main group)
    interactions: np.ndarray  # (main group, main group, a b c)
    margules: np.ndarray  # (solvent, solvent, parabola in T - 298.15): corrections to gE/RT of pairs that are known
    splits: tuple[float, float]  # the range of T in which some pair of the solvents may split

    @property
    def has_groups(self) -> bool:
        return self.areas.size > 0

    def excess(self, T: Any, moles: Sequence[Any]) -> Any:
        """gE/RT"""
        T, *shares = np.broadcast_arrays(T, *moles)
        z = np.stack(shares, -1) / np.sum(shares, axis=0)[..., None]
        warmer = (T - ROOM_TEMPERATURE)[..., None] ** np.arange(3)
        correction = 0.5 * np.einsum("...i,...j,ijk,...k", z, z, self.margules, warmer)
        if not self.has_groups:
            return correction
        a, b, c = np.moveaxis(self.interactions, -1, 0)
        psi = np.exp(-(a / T[..., None, None] + b + c * T[..., None, None]))

        def own(z: np.ndarray) -> Any:
            areas = z @ self.areas
            q, contacts = areas.sum(axis=-1), np.einsum("...m,...mk", areas, psi)
            residual = (areas * np.log(contacts / q[..., None])).sum(axis=-1)
            return 5 * q * np.log(z @ self.volumes / q) - np.log(z @ self.volumes**0.75) - residual

        return correction + own(z) - sum(z[..., i] * own(pure) for i, pure in enumerate(np.eye(len(shares))))


def _groups(solvents: Sequence[Substance]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    count, molecules = len(solvents), [solvent.unifac_groups for solvent in solvents]
    none = np.ones(count), np.zeros((count, 0)), np.zeros((0, 0, 3))
    if None in molecules:
        return none
    subgroups = unifac_groups.subgroups()
    mains = sorted({subgroups[name].main_group_id for molecule in molecules for name in molecule})
    volumes, areas = np.zeros(count), np.zeros((count, len(mains)))
    for k, molecule in enumerate(molecules):
        for name, number in molecule.items():
            volumes[k] += number * subgroups[name].R
            areas[k, mains.index(subgroups[name].main_group_id)] += number * subgroups[name].Q
    for table in ("2016", "2.0") if len(mains) <= GROUPS else ():
        found: list[Any] = [unifac_groups.interaction(m, n, table) for m, n in itertools.product(mains, repeat=2)]
        if None not in found:
            return volumes, areas, np.reshape(found, (len(mains), len(mains), 3))
    return none


def _may_split(liquid: Liquid, first: int, second: int) -> bool:
    """Whether the Gibbs energy of this pair is concave anywhere."""
    x = _COMPOSITIONS
    moles = [x if k == first else 1 - x if k == second else 0 * x for k in range(len(liquid.volumes))]
    energy = liquid.excess(_TEMPERATURES, moles) + x * np.log(x) + (1 - x) * np.log(1 - x)
    return bool((np.diff(np.diff(energy) / np.diff(x)) < 0).any())


@lru_cache(maxsize=256)
def liquid(solvents: tuple[Substance, ...]) -> Liquid:
    margules = np.zeros((len(solvents), len(solvents), 3))
    found, ranges = Liquid(*_groups(solvents), margules, (0.0, 0.0)), []
    for (i, first), (j, second) in itertools.combinations(enumerate(solvents), 2):
        if known := liquid_pairs.known(first, second):
            margules[i, j] = margules[j, i] = known.margules if found.has_groups else (0.0, 0.0, 0.0)
            ranges += [(known.lower, known.upper)] * (known.upper > known.lower)
        elif _may_split(found, i, j):
            ranges.append((0.0, math.inf))
    return found._replace(splits=(min(low for low, _ in ranges), max(high for _, high in ranges))) if ranges else found
