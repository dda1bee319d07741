"""Planning the measurements of a solvent screen."""

import math
from collections.abc import Sequence
from typing import Any

from fastsol import limits
from fastsol.errors import InputError, warn
from fastsol.physical_constants import ROOM_TEMPERATURE
from fastsol.substances.substance import Substance, substance
from fastsol.system import anchors as anchoring
from fastsol.system.case import Case
from fastsol.system.questions import SOLUBILITY
from fastsol.units import to_si

__all__ = ["next_solvents"]

USUAL_SOLVENTS = (
    *("water", "methanol", "ethanol", "1-propanol", "2-propanol", "1-butanol", "isobutanol", "1-pentanol", "1-octanol"),
    *("ethylene glycol", "acetic acid", "acetone", "2-butanone", "cyclohexanone", "methyl acetate", "ethyl acetate"),
    *(
        "butyl acetate",
        "methyl tert-butyl ether",
        "tetrahydrofuran",
        "1,4-dioxane",
        "acetonitrile",
        "dimethylformamide",
    ),
    *("dimethyl sulfoxide", "N-methylpyrrolidone", "dichloromethane", "chloroform", "chlorobenzene", "toluene"),
    *("cyclohexane", "heptane"),
)


def next_solvents(
    solute: str | Substance,
    solvents: Sequence[str | Substance] = USUAL_SOLVENTS,
    T: Any = ROOM_TEMPERATURE,
    *,
    anchors: Any = None,
    count: int = 3,
) -> list[str]:
    """The solvents in which to measure a solid next, so that the model `structure` predicts the others best.

    Parameters
    ----------
    solute : name or Substance
    solvents : list of names or Substances
        The pure solvents that you care about. The default is 30 usual ones.
    T : number or string with a unit
        The temperature of the measurements.
    anchors : dict, DataFrame or Dataset, optional
        The measurements that you have, as `solubility` takes them.
    count : int
        How many to name.

    Returns
    -------
    list of str
        The most telling first, named as in `solvents`.

    Examples
    --------
    >>> drug = fs.substance("compound 7", smiles="CCC(=O)Nc1ccc(O)cc1F")
    >>> runs = {"solvent": ["ethanol"], "T": [298.15], "x": [0.05]}
    >>> fs.next_solvents(drug, ["methanol", "ethanol", "toluene"], anchors=runs, count=1)
    ['toluene']
    """
    from fastsol.models.structure import features, model, scope, suggestion

    if isinstance(solvents, str | Substance) or not hasattr(solvents, "__len__") or not len(solvents):
        raise InputError("solvents must be a list of names or substances")
    if isinstance(count, bool) or not hasattr(count, "__index__") or count < 1:
        raise InputError(f"count must be a whole number of at least 1, not {count!r:.60}")
    limits.CANDIDATES.check(len(solvents))
    T = to_si(T, "K", "T")
    if not isinstance(T, float) or not 0 < T < math.inf:
        raise InputError("T must be one positive temperature")
    if anchors is not None and "solvent" not in (anchors := anchoring.checked(anchors)).labels:
        raise InputError("anchors: give each measurement's solvent, in a column called solvent")
    found, labels = substance(solute), dict[str, str]()
    candidates = [substance(name) for name in solvents]
    for name, candidate in zip(solvents, candidates, strict=True):
        case = Case(model.STRUCTURE, SOLUBILITY, found, candidate)
        model.check(case)
        labels.setdefault(
            scope.solvent_structure(case.solvent), name.name if isinstance(name, Substance) else str(name)
        )
    case.take({"anchors": anchors and anchoring.for_call(anchors, [found], candidates)})
    described = model.described(found, anchoring.select(case))
    for message in (*case.warnings, *described.warnings):
        warn(message)
    chosen = suggestion.most_telling(described.posterior, tuple(labels), features.warmth(T), count)
    return [list(labels.values())[k] for k in chosen]
