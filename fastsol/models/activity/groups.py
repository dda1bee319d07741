"""A pair's UNIFAC groups, and the kernel's table of their interactions."""

import itertools
from functools import lru_cache
from typing import Any

import numpy as np

from fastsol.engine.tile import Table
from fastsol.errors import InputError, MissingDataError
from fastsol.models.activity.kernels import unifac_kernel
from fastsol.substances import phase
from fastsol.substances.look_ups import unifac_groups
from fastsol.system.parameters import Setting
from fastsol.system.system import ROLES, System

Groups = tuple[tuple[str, int], ...]

_CREDITS = {
    "2016": ("modified UNIFAC (Dortmund), 2016", "thermo (DOUFIP2016)"),
    "2.0": ("modified UNIFAC 2.0", "thermo (DOUF2IP)"),
}


def _checked_edition(value: Any) -> str:
    """The command line and sweep files hand over a number."""
    for edition in _CREDITS:
        if isinstance(value, str | int | float) and value in (edition, float(edition)):
            return edition
    raise InputError(f'table must be "2016" or "2.0", not {value!r:.60}')


EDITION = Setting("table", "the interactions of 2016 or 2.0; left out, 2016 unless it has a gap", _checked_edition)


def _of(system: System, role: str) -> Groups:
    name, substance = f"{role}.unifac_groups", system.components[role]
    if not system.has(name) and not phase.is_solid(substance):
        found = unifac_groups.of_unlisted(substance.cas, substance.smiles, substance.formula)
        if found is not None:
            system.used[name] = found
            return tuple(found.value.items())
    groups = system.value(name)
    if system.given(name) and substance.formula and unifac_groups.atoms_amiss(groups, substance.formula) - {"H"}:
        raise InputError(
            f"the unifac_groups given for {substance.name} add up to {unifac_groups.formula(groups)}, but its formula"
            f" is {substance.formula}; to let other groups stand in for it, give the substance a name of your own"
        )
    return tuple(groups.items())


@lru_cache(maxsize=4096)
def _packed(edition: str | None, *molecules: Groups) -> tuple[Table, str]:
    subgroups = unifac_groups.subgroups()
    names = {subgroups[name].main_group_id: subgroups[name].main_group for name, _ in itertools.chain(*molecules)}
    mains = sorted(names)
    if len(mains) > unifac_kernel.MOST_GROUPS:
        raise MissingDataError(
            f"unifac takes at most {unifac_kernel.MOST_GROUPS} main groups in a pair, not {len(mains)}"
        )
    pairs = itertools.product(mains, repeat=2)
    interactions = {(m, n): unifac_groups.interaction(m, n, edition or "2016") for m, n in pairs}
    if missing := {tuple(sorted(pair)) for pair, values in interactions.items() if values is None}:
        if edition is None:
            return _packed("2.0", *molecules)
        listed = ", ".join(f"{names[first]} with {names[second]}" for first, second in sorted(missing))
        remedy = "the table 2.0 has them" if edition == "2016" else "use another model"
        raise MissingDataError(f"unifac has no published interaction parameters for the main groups {listed}; {remedy}")
    volumes, areas = np.zeros(2), np.zeros((len(mains), 2))
    for index, molecule in enumerate(molecules):
        for name, count in molecule:
            group = subgroups[name]
            volumes[index] += count * group.R
            areas[mains.index(group.main_group_id), index] += count * group.Q
    return unifac_kernel.pack(volumes, areas, np.array(list(interactions.values()))), edition or "2016"


def edition_of(system: System, wanted: str | None) -> str:
    """A pair takes all its interactions from one table, since each was fitted as a whole."""
    return _packed(wanted, *(_of(system, role) for role in ROLES))[1]


def table(system: System, wanted: str | None) -> Table:
    packed, edition = _packed(wanted, *(_of(system, role) for role in ROLES))
    system.record("interactions", *_CREDITS[edition])
    return packed


def are_known(system: System) -> bool:
    try:
        edition_of(system, None)
    except MissingDataError:
        return False
    return True
