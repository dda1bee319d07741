"""The rows of one system, among measurements whose labels name several."""

import difflib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from fastsol.errors import InputError, warn
from fastsol.substances import common, names
from fastsol.substances.common import fold
from fastsol.substances.mixture import Mixture
from fastsol.substances.substance import Substance
from fastsol.wording import either

Wanted = str | Substance | Mixture | Sequence[str] | None


def amounts_in(data: xr.Dataset) -> dict[str, np.ndarray]:
    """The parts of a mixed solvent, each NaN in the rows that lack it."""
    return {str(name): variable.values for name, variable in data.variables.items() if "basis" in variable.attrs}


def systems_in(data: xr.Dataset) -> list[str]:
    columns = [data[role].values.tolist() for role in ("solute", "solvent") if role in data]
    return [" in ".join(filter(None, labels)) for labels in dict.fromkeys(zip(*columns, strict=True))] or [""]


def _key(name: str) -> str:
    identity = common.names().get(fold(name))
    return identity.cas or identity.name if identity else fold(name)


def matching(labels: Sequence[str], wanted: Any) -> list[str]:
    """The labels that mean this substance. The slow database is asked only if the common names find none."""
    if isinstance(wanted, Mixture):
        return matching(labels, [wanted.balance, wanted.name, wanted.known_as or wanted.name])
    if isinstance(wanted, list | tuple):
        return list(dict.fromkeys(label for one in wanted for label in matching(labels, one)))
    if not isinstance(wanted, str | Substance):
        raise InputError(f"a substance is a name, a Substance or a list of names, not {wanted!r:.60}")
    name = wanted if isinstance(wanted, str) else wanted.name
    found = [label for label in labels if _key(label) == _key(name)]
    if found or (fold(name) in common.names() and all(fold(label) in common.names() for label in labels)):
        return found
    cas = names.cas_of(name) if isinstance(wanted, str) else wanted.cas
    return [label for label in labels if cas and names.cas_of(label) == cas]


def means(label: str, wanted: Any) -> bool:
    return bool(matching([label], wanted))


class Rows(NamedTuple):
    kept: np.ndarray
    turned: np.ndarray  # the rows whose solute and solvent have changed places
    labels: dict[str, np.ndarray]


def _has(labels: np.ndarray, wanted: Any) -> np.ndarray:
    return pd.Series(labels, dtype=object).isin(matching(pd.unique(labels).tolist(), wanted)).to_numpy(copy=True)


def _refuse(role: str, wanted: Any, labels: list[str], found: list[str]) -> None:
    name = getattr(wanted, "name", None) or str(wanted)
    close = {fold(label): label for label in labels if label not in found}
    similar = [close[key] for key in difflib.get_close_matches(fold(name), close, cutoff=0.85)]
    if not found:
        shown = list(dict.fromkeys([*similar, *labels]))
        listed = ", ".join(map(repr, shown[:12])) + ", ..." * (len(shown) > 12)
        raise InputError(f"no row has the {role} {name!r}; the rows have {listed}")
    if misspelt := [label for label in similar if not any(map(str.isdigit, label)) and not names.cas_of(label)]:
        remedy = either(f"read {role}=[...] to join them", "spell them alike to join them")
        warn(f"rows of {', '.join(map(repr, misspelt))} are not taken as {name!r}; {remedy}")


def _in_mixture(balances: np.ndarray, amounts: Mapping[str, np.ndarray], mixture: Mixture) -> np.ndarray:
    """The rows whose solvent holds nothing but the mixture's members, whichever of them is the balance."""
    members = [mixture, *(part.substance for part in mixture.parts)]
    inside = _has(balances, members) | (balances == "")
    for label, values in amounts.items():
        if not means(label, members):
            inside &= np.nan_to_num(values) == 0
    return inside


def rows_of(
    labels: dict[str, np.ndarray], amounts: Mapping[str, np.ndarray], reversible: Any, solute: Wanted, solvent: Wanted
) -> Rows | None:
    """A role that the data don't label selects nothing out, and None stands for every row as it is."""
    if not labels or (solute is None and solvent is None):
        return None
    blank = np.full(len(next(iter(labels.values()))), "", object)
    kept, turned, labels = np.ones(len(blank), bool), np.zeros(len(blank), bool), dict(labels)
    if np.any(reversible) and "solute" in labels and not isinstance(solvent, Mixture):
        first, second = labels["solute"], labels.get("solvent", blank)
        turned = reversible & (_has(first, solvent) if solvent else _has(second, solute))
        turned &= (_has(second, solute) | (second == "")) & ~_has(first, solute) if solute else True
        if turned.any():
            labels = {"solute": np.where(turned, second, first), "solvent": np.where(turned, first, second)}
            labels = {role: values for role, values in labels.items() if (values != "").any()}
    # A lone column or heading may name the solvent, or the gas whichever phase was measured.
    lone = labels["solute"] if labels.keys() == {"solute"} and solvent else None
    if lone is not None and not (solute and _has(lone, solute).any()) and _has(lone, solvent).any():
        labels = {"solvent": lone}
    for role, wanted in (("solute", solute), ("solvent", solvent)):
        if wanted is None or role not in labels:
            continue
        if role == "solvent" and isinstance(wanted, Mixture) and wanted.parts:
            kept &= _in_mixture(labels[role], amounts, wanted)
            _refuse(role, wanted, [], [""] * bool(kept.any()))
            continue
        present = pd.unique(labels[role][kept]).tolist()
        found = matching(present, wanted) or [label for label in present if not label and role == "solvent"]
        _refuse(role, wanted, present, found)
        kept &= pd.Series(labels[role], dtype=object).isin(found).to_numpy()
        labels[role] = np.full(len(blank), found[0], object)
    return Rows(kept, turned, labels)


def select_system(data: xr.Dataset, solute: Wanted, solvent: Wanted) -> xr.Dataset:
    labels = {role: data[role].values.astype(object) for role in ("solute", "solvent") if role in data.data_vars}
    reversible = "solute" in labels and bool(data["solute"].attrs.get("reversible"))
    found = rows_of(labels, amounts_in(data), reversible, solute, solvent)
    if found is None:
        return data
    dimension = data[next(iter(labels))].dims[0]
    data = data.drop_vars(labels).assign(
        {role: (dimension, values, {"long_name": role}) for role, values in found.labels.items()}
    )
    for name in {"x", "x_other"} & set(data) if found.turned.any() else ():
        data[name] = data[name].copy(data=np.where(found.turned, 1 - data[name], data[name]))
    data = data.isel({dimension: found.kept})
    return data.drop_vars([label for label, values in amounts_in(data).items() if np.isnan(values).all()])
