"""Modified UNIFAC (Dortmund): a solid in a liquid, and whether two liquids mix, from their functional groups."""

import itertools
from dataclasses import replace
from functools import lru_cache

import numpy as np

from fastsol.engine.status import EXTRAPOLATED
from fastsol.engine.tile import Table
from fastsol.errors import MissingDataError
from fastsol.models.activity import unifac_kernel
from fastsol.models.activity.solid_in_liquid import DELTA_CP, equations, liquid_range
from fastsol.models.shared import states
from fastsol.models.shared.states import is_water
from fastsol.quantities import MIXES, Quantity
from fastsol.substances.look_ups import unifac_groups
from fastsol.system.equations import NOWHERE, Equations, Limits
from fastsol.system.model import Fitting, Model
from fastsol.system.questions import MISCIBILITY, SOLUBILITY
from fastsol.system.system import System

MARGULES = Quantity("margules", "1", "a correction that adds margules x (1 - x) to gE/RT", scale=1.0)
LEAST_STABILITY = Quantity("least_stability", "1", "least d ln(activity)/d ln x: 1 if ideal, negative if they split")

_LIMITS = Limits(250.0, 450.0)  # beyond these the parameters' terms in T and T^2 are not to be trusted

Groups = tuple[tuple[str, int], ...]


@lru_cache(maxsize=4096)
def _packed(*molecules: Groups) -> Table:
    subgroups = unifac_groups.subgroups()
    names = {subgroups[name].main_group_id: subgroups[name].main_group for name, _ in itertools.chain(*molecules)}
    mains = sorted(names)
    if len(mains) > unifac_kernel.MOST_GROUPS:
        raise MissingDataError(
            f"unifac takes at most {unifac_kernel.MOST_GROUPS} main groups in a pair, not {len(mains)}"
        )
    interactions = {pair: unifac_groups.interaction(*pair) for pair in itertools.product(mains, repeat=2)}
    if missing := {tuple(sorted(pair)) for pair, values in interactions.items() if values is None}:
        listed = ", ".join(f"{names[first]} with {names[second]}" for first, second in sorted(missing))
        raise MissingDataError(
            f"unifac has no published interaction parameters for the main groups {listed}; use another model, such"
            " as hansen or ideal, or describe the molecule with other unifac_groups"
        )
    volumes, areas = np.zeros(2), np.zeros((len(mains), 2))
    for index, molecule in enumerate(molecules):
        for name, count in molecule:
            group = subgroups[name]
            volumes[index] += count * group.R
            areas[mains.index(group.main_group_id), index] += count * group.Q
    return unifac_kernel.pack(volumes, areas, np.array(list(interactions.values())))


def _table(system: System) -> Table:
    table = _packed(*(tuple(system.value(f"{role}.unifac_groups").items()) for role in ("solute", "solvent")))
    system.record("interactions", "modified UNIFAC (Dortmund), 2016", "thermo (DOUFIP2016)")
    return table


def has_parameters(system: System) -> bool:
    try:
        _table(system)
    except MissingDataError:
        return False
    return True


def _solubility(system: System) -> Equations:
    table, inputs = _table(system), {"margules": system.parameter("margules", 0.0)}
    # The parameters of chlorine on a ring come from rings with one or two, and fail by orders of magnitude beyond.
    crowded = any(count > 3 and name.upper() == "ACCL" for name, count in system.value("solute.unifac_groups").items())
    if is_water(system.solvent):
        system.warnings.append("unifac in water is rough: it is often off by a factor of 10 to 50")
    found = equations(system, unifac_kernel.SOLUBILITY, inputs, NOWHERE if crowded else _LIMITS, in_water=True)
    return replace(found, table=table)


def _miscibility(system: System) -> Equations:
    return Equations(
        unifac_kernel.MISCIBILITY,
        {"margules": system.parameter("margules", 0.0)},
        (MIXES, LEAST_STABILITY),
        _table(system),
        _LIMITS.within(liquid_range(system)),
        {EXTRAPOLATED: "one of the two is solid or supercritical here, or T is outside 250-450 K"},
    )


UNIFAC = Model(
    name="unifac",
    summary="a solid in a liquid, or the miscibility of two liquids, by modified UNIFAC (Dortmund)",
    parameters=(MARGULES, DELTA_CP),
    questions={SOLUBILITY: _solubility, MISCIBILITY: _miscibility},
    covers=lambda system: states.solid_in_liquid(system) and has_parameters(system),
    fitting=Fitting({"margules": 0.0}),
)
