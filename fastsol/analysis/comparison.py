"""Several models fitted to the same measurements."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from fastsol.analysis.fitting import fit
from fastsol.errors import InputError
from fastsol.models import registry
from fastsol.substances.substance import Substance


def compare(
    data: Any,
    solute: str | Substance,
    solvent: str | Substance,
    *,
    models: Iterable[str] | Mapping[str, Mapping[str, Any]],
    **options: Any,
) -> pd.DataFrame:
    """A table of several models fitted to the same data, best first; its column `fit` holds the fits.

    `options` go to every `fit`. To give a model its own, map its name to them. One that fails gets a `note`.
    """
    rows: dict[str, dict[str, Any]] = {}
    for model in [models] if isinstance(models, str) else models:
        name = registry.get(model).name
        try:
            own = models[model] if isinstance(models, Mapping) else {}
            found = fit(data, solute, solvent, model=model, **{**options, **own})
        except InputError as error:
            rows[name] = {"note": str(error)}
            continue
        figures = {"aard": found.aard, "cross_validation_aard": found.cross_validation_aard}
        rows[name] = figures | {
            "unsolved": len(found.unsolved),
            "parameters": found.parameters,
            "fit": found,
            "note": "",
        }
    columns = ["aard", "cross_validation_aard", "unsolved", "parameters", "note", "fit"]
    table = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="model"), columns)
    if table["aard"].isna().all():
        raise InputError(
            "no model could be fitted. " + ". ".join(f"{name}: {row['note']}" for name, row in rows.items())
        )
    return table.sort_values("aard")
