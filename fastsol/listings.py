"""What fastsol ships: its models, its fitted pairs and the solids that it has learned from."""

import pandas as pd

from fastsol.models import registry
from fastsol.substances import names, phase
from fastsol.substances.substance import Substance


def list_models() -> pd.DataFrame:
    """The models that `model=` can name.

    Returns
    -------
    DataFrame
        By name: what each is for, the questions that it answers, its parameters, and the roles that may be a mixture.

    Examples
    --------
    >>> fs.list_models().loc["aqueous", "mixtures"]
    'solute, solvent'
    """
    rows = {
        model.name: {
            "for": model.summary,
            "answers": ", ".join(question.name for question in model.questions),
            "parameters": ", ".join(parameter.name for parameter in model.parameters),
            "mixtures": ", ".join(sorted(model.mixtures)),
        }
        for model in registry.every()
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("model").sort_index()


def list_pairs(*substances: str | Substance) -> pd.DataFrame:
    """The pairs for which the Peng-Robinson model ships a k12 that was fitted to measurements.

    Parameters
    ----------
    *substances : name or Substance
        Keep only the pairs that hold each of these, as the solute or as the solvent.

    Returns
    -------
    DataFrame
        A row for each pair, in SI units: `k12` and `k12_slope`, the range of the data, the numbers of `points` used
        and `left_out`, the in-sample `aard`, and the `sources`. `variant` is the kind of data.

    Examples
    --------
    >>> fs.list_pairs("oxygen", "ethanol").variant.tolist()
    ['henry']
    """
    from fastsol.models.peng_robinson.interactions.shipped import shipped_pairs

    return shipped_pairs(*substances)


def list_solids() -> pd.DataFrame:
    """The solids that fastsol has learned from. Any other needs a name that a database knows, or a SMILES.

    Returns
    -------
    DataFrame
        By name. `in_co2` says whether a fit in CO2 ships, to "measurements" or to a published "curve", and `source`
        says whose.

    Examples
    --------
    >>> "paracetamol" in fs.list_solids().index
    True
    """
    from fastsol.models.correlations.co2 import library

    fitted = {row.cas: (row.basis, row.source) for row in library.listing().itertuples()}
    numbers = {name: names.cas_of(name) or "" for name in phase.solids()}
    rows = {name: (cas, *fitted.get(cas or None, ("", ""))) for name, cas in numbers.items()}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["cas", "in_co2", "source"]).rename_axis("solid")
