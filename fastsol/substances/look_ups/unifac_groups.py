"""The groups of modified UNIFAC (Dortmund), their interactions and the molecules made of them, as `thermo` has them."""

import numbers
from collections import Counter
from collections.abc import Mapping
from functools import cache
from typing import Any

from fastsol.substances import database
from fastsol.substances.constant import Constant, Kind

_RENAMED = {20: "CHO(aldehyde)", 26: "CHO(ether)"}  # thermo calls both CHO
# Groups whose atoms thermo miscounts.
_ATOMS: dict[str, dict[str, float]] = {
    "THF": {"C": 2, "H": 4, "O": 1},
    "CY-CH2O": {"C": 1.5, "H": 3, "O": 1},
    "CONHCH3": {"C": 2, "H": 4, "N": 1, "O": 1},
}
# Common solvents that the Dortmund Data Bank's list lacks.
_OWN = {
    "56-81-5": {"CH2": 2, "CH": 1, "OH(P)": 2, "OH(S)": 1},
    "75-52-5": {"CH3NO2": 1},
}


@cache
def subgroups() -> dict[str, Any]:
    """By name, each with `group_id`, `main_group`, `main_group_id`, `R` and `Q`."""
    from thermo.unifac import DOUFSG

    return {_RENAMED.get(number, group.group): group for number, group in DOUFSG.items()}


@cache
def _names() -> dict[str, str]:
    return {key: name for name, group in subgroups().items() for key in (name.upper(), str(group.group_id))}


def interaction(first: int, second: int) -> tuple[float, float, float] | None:
    """(a, b, c) from one main group to another; None where none is published."""
    from thermo import unifac

    return (0.0, 0.0, 0.0) if first == second else unifac.DOUFIP2016.get(first, {}).get(second)


def checked(groups: Any) -> dict[str, int]:
    """Counts by subgroup name, from counts by name or number."""
    if not isinstance(groups, Mapping) or not groups:
        raise ValueError("give a dict of counts by subgroup name or number")
    counts: Counter[str] = Counter()
    for key, count in groups.items():
        name = _names().get(str(key).strip().upper())
        if name is None:
            raise ValueError(f"{key!r} is not a subgroup of modified UNIFAC (Dortmund): {', '.join(subgroups())}")
        if isinstance(count, bool) or not isinstance(count, numbers.Real) or not 0 <= float(count) <= 1e6 or count % 1:
            raise ValueError(f"the count of {key} must be a whole number from 0 to a million, not {count!r:.60}")
        counts[name] += int(float(count))
    if not any(subgroups()[name].Q * count for name, count in counts.items()):
        raise ValueError("these groups have no surface area")
    return dict(+counts)


@cache
def _by_skeleton() -> dict[str, dict[int, int]]:
    """Stereoisomers share their groups, and the first block of their InChI keys."""
    from thermo import unifac

    unifac.load_group_assignments_DDBST()
    return {key[:14]: groups for key, groups in unifac.DDBST_MODIFIED_UNIFAC_assignments.items()}


def _listed(cas: str) -> dict[int, int] | None:
    from chemicals.identifiers import get_pubchem_db
    from thermo.unifac import UNIFAC_group_assignment_DDBST

    if groups := UNIFAC_group_assignment_DDBST(cas, "MODIFIED_UNIFAC"):
        return groups
    return _by_skeleton().get(get_pubchem_db().search_CAS(cas, True).InChI_key[:14])


def look_up(cas: str) -> Constant | None:
    """Groups must add up to the formula. If only hydrogen is amiss, a similar group stands in: an estimate."""
    from chemicals.elements import simple_formula_parser

    if cas in _OWN:
        return Constant(_OWN[cas], "from the structure (model-labelled)")
    identity = database.by_cas(cas)
    listed = _listed(cas) if identity else None
    if not (identity and listed):
        return None
    groups = checked(listed)
    left: Counter[Any] = Counter(simple_formula_parser(identity.formula.replace("D", "H")))
    for name, count in groups.items():
        left.subtract({atom: count * each for atom, each in _ATOMS.get(name, subgroups()[name].atoms).items()})
    amiss = {atom for atom, count in left.items() if count}
    return Constant(groups, "thermo (Dortmund Data Bank's assignment)", bool(amiss)) if amiss <= {"H"} else None


KINDS = (Kind("unifac_groups", '{"ACH": 8, "AC": 2}', lookup=look_up, check=checked),)
