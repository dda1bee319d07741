"""A fit as a TOML file, whole: its substances, parameters, covariance and measurements."""

from typing import Any

import numpy as np

from fastsol.analysis.fit_result import Fit
from fastsol.analysis.points import Points
from fastsol.errors import InputError
from fastsol.io import atomic, toml_file
from fastsol.substances.substance import Substance, substance
from fastsol.version import __version__

FORMAT = 1


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items() if item is not None}
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def save_fit(fit: Fit, path: atomic.PathLike) -> None:
    import tomli_w

    content = {"format": FORMAT, "kind": "fit", "fastsol_version": __version__, "model": fit.model}
    content |= {"loss": fit.loss, "aard": fit.aard, "unsolved": fit.unsolved, "covariance": fit._covariance}
    content |= {"parameters": fit.parameters, "stderr": fit.stderr, "fixed": fit.fixed}
    for role, member in (("solute", fit.solute), ("solvent", fit.solvent)):
        content[role] = {"name": member.name, "cas": member.cas, "formula": member.formula, "constants": member.given}
    content["measurements"] = vars(fit._points)
    with atomic.replacing(path, (".toml",)) as scratch:
        scratch.write_text(tomli_w.dumps(_plain(content)), encoding="utf-8")


def _substance(table: dict[str, Any]) -> Substance:
    """By its stored identity, so that a later table of names can't change who it is."""
    return substance(Substance(table["name"], table.get("cas"), table.get("formula")), **table["constants"])


def load_fit(path: atomic.PathLike) -> Fit:
    """A fit that `save` wrote."""
    content = toml_file.read(path, FORMAT)
    if content.get("kind") != "fit":
        raise InputError(f"{path} is not a saved fit")
    try:
        parameters = {name: float(value) for name, value in content["parameters"].items()}
        fixed = {
            name: np.array(value) if isinstance(value, list) else value for name, value in content["fixed"].items()
        }
        return Fit(
            *(content["model"], _substance(content["solute"]), _substance(content["solvent"]), parameters, fixed),
            *(float(content["aard"]), tuple(content["unsolved"]), content["loss"]),
            np.array(content["covariance"], float).reshape(len(parameters), len(parameters)),
            Points(**{name: np.array(values, float) for name, values in content["measurements"].items()}),
        )
    except KeyError as error:
        raise InputError(f"{path}: the key {error} is missing") from None
    except (AttributeError, TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged: {error}") from None
