"""The pairs whose k12 was fitted to measurements. `python -m scripts.fit_pairs` makes the table."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from fastsol.substances.substance import Substance, substance
from fastsol.system import pairs

TABLE = Path(__file__).parents[1] / "tables/k12.csv"
# The variants: fitted to two fluid phases, to one Henry's constant, to a solid, and to a solid in CO2 that serves as
# the default only where no density correlation is shipped for it.
FLUID, HENRY, SOLID, SUPERCRITICAL = "fluid", "henry", "solid", "supercritical"


def fitted_pairs() -> Mapping[Any, pairs.Pair]:
    return pairs.read(TABLE)


def list_pairs(*substances: str | Substance) -> pd.DataFrame:
    """The pairs for which Peng-Robinson has a k12 that was fitted to measurements.

    Parameters
    ----------
    *substances : name or Substance
        Keep only the pairs that hold each of these, as the solute or as the solvent.

    Returns
    -------
    DataFrame
        A row for each pair, in SI units: `k12` and `k12_slope`, the range of the data, the numbers of `points` used
        and `left_out`, the `aard` on those used, and their `sources`. `variant` is the kind of data.

    Examples
    --------
    >>> fs.list_pairs("oxygen", "ethanol")[["solute", "solvent", "variant"]]
       solute  solvent variant
    0  oxygen  ethanol   henry
    """
    wanted = {substance(name).cas for name in substances}
    rows = [pair for key, pair in fitted_pairs().items() if wanted <= set(key)]
    return pd.DataFrame(rows, columns=list(pairs.Pair._fields))
