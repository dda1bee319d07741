"""The groups of modified UNIFAC (Dortmund), their interactions and the molecules made of them, as `thermo` has them."""

import numbers
import re
from collections import Counter
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

from fastsol.substances import database, molecule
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
# And common liquids that no groups describe exactly.
_STAND_INS = {
    "75-12-7": {"CONH2": 1},
    "100-47-0": {"ACH": 5, "CH2CN": 1},
    "108-32-7": {"CH3": 1, "(CH2)2CB": 1},
}
_OWN_SOURCE = "from the structure (model-labelled)"
_MOST_ATOMS = 70  # of a liquid that is matched to patterns; triolein has 63


@cache
def subgroups() -> dict[str, Any]:
    """By name, each with `group_id`, `main_group`, `main_group_id`, `R` and `Q`."""
    from thermo.unifac import DOUFSG

    return {_RENAMED.get(number, group.group): group for number, group in DOUFSG.items()}


@cache
def _names() -> dict[str, str]:
    return {key: name for name, group in subgroups().items() for key in (name.upper(), str(group.group_id))}


def interaction(first: int, second: int, table: str = "2016") -> tuple[float, float, float] | None:
    """(a, b, c) from one main group to another, in the table "2016" or "2.0"; None where none is published."""
    from thermo import unifac

    published = unifac.DOUF2IP if table == "2.0" else unifac.DOUFIP2016
    return (0.0, 0.0, 0.0) if first == second else published.get(first, {}).get(second)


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


def _atoms(groups: Mapping[str, int]) -> Counter[Any]:
    total: Counter[Any] = Counter()
    for name, count in groups.items():
        total.update({atom: count * each for atom, each in _ATOMS.get(name, subgroups()[name].atoms).items()})
    return total


def formula(groups: Mapping[str, int]) -> str:
    atoms = sorted((+_atoms(groups)).items(), key=lambda item: (item[0] not in ("C", "H"), item[0]))
    return "".join(atom + (f"{count:g}" if count != 1 else "") for atom, count in atoms)


def atoms_amiss(groups: Mapping[str, int], formula: str) -> set[str]:
    """The elements of which the groups have more or fewer than the formula."""
    from chemicals.elements import simple_formula_parser

    left = _atoms(groups)
    left.subtract(simple_formula_parser(re.sub("D(?![a-z])", "H", formula)))
    return {atom for atom, count in left.items() if count}


def _if_sound(groups: Mapping[Any, int], formula: str, source: str) -> Constant | None:
    """Groups must add up to the formula. If only hydrogen is amiss, a similar group stands in: an estimate."""
    named = checked(groups)
    amiss = atoms_amiss(named, formula)
    return Constant(named, source, bool(amiss)) if amiss <= {"H"} else None


def look_up(cas: str) -> Constant | None:
    if cas in _OWN:
        return Constant(_OWN[cas], _OWN_SOURCE)
    identity = database.by_cas(cas)
    listed = _listed(cas) if identity else None
    return (
        _if_sound(listed, identity.formula, "thermo (Dortmund Data Bank's assignment)") if identity and listed else None
    )


@lru_cache(maxsize=4096)
def of_unlisted(cas: str | None, smiles: str | None, formula: str | None) -> Constant | None:
    """For a liquid that `look_up` lacks. It is less sure, since the patterns mistake some rings."""
    from thermo.group_contribution.group_contribution_base import smarts_fragment_priority
    from thermo.unifac import DOUFSG_SUBGROUPS

    if cas in _STAND_INS:
        return Constant(_STAND_INS[cas], _OWN_SOURCE, True)
    if not (smiles and formula) or "." in smiles or molecule.parsed(smiles).GetNumAtoms() > _MOST_ATOMS:
        return None
    counts, _, _, success, _ = smarts_fragment_priority(DOUFSG_SUBGROUPS, smi=smiles)
    return _if_sound(counts, formula, "thermo (matched to the structure)") if success and counts else None


KINDS = (Kind("unifac_groups", '{"SUBGROUP": COUNT, ...}', lookup=look_up, check=checked),)
