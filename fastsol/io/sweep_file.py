"""A sweep file: one call of `solubility`, `henry` or `miscibility`, written as TOML."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import xarray as xr

from fastsol.analysis import conversion, henry_forms
from fastsol.errors import InputError, unknown
from fastsol.grid.blocks import thread_count
from fastsol.grid.cases import make_cases
from fastsol.grid.dataset import labelled
from fastsol.grid.plan import Plan
from fastsol.grid.planning import make_plan
from fastsol.io import toml_file
from fastsol.io.atomic import PathLike
from fastsol.io.fit_file import load_fit
from fastsol.io.sweep_axes import read_axis
from fastsol.models import registry
from fastsol.physical_constants import ROOM_TEMPERATURE, STANDARD_PRESSURE
from fastsol.quantities import PRESSURE, TEMPERATURE, Quantity
from fastsol.substances import catalogue
from fastsol.substances.substance import Substance, substance
from fastsol.system.case import Case
from fastsol.system.model import Model
from fastsol.system.questions import HENRY, MISCIBILITY, SOLUBILITY
from fastsol.system.system import ROLES

FORMAT = 1
QUESTIONS = {question.name: question for question in (SOLUBILITY, HENRY, MISCIBILITY)}
_KEYS: dict[str, Any] = {
    **dict.fromkeys(("solute", "solvent", "T", "P"), object),
    **dict.fromkeys(("title", "model", "calculate", "fit"), str),
    **dict.fromkeys(("derivatives", "convert"), list),
    **dict.fromkeys(("parameters", "plot"), dict),
    "threads": int,
}
_TYPE_NAMES = {str: "text in quotes", list: "a list of names", dict: "a table", int: "a whole number"}
_PLOT_KEYS = ("kind", "measurements", "T_unit", "P_unit")


@dataclass
class Sweep:
    plan: Plan
    threads: int | None = None
    conversions: list[str] = field(default_factory=list)
    plot: dict[str, str] = field(default_factory=dict)

    def with_conversions(self, result: xr.Dataset) -> xr.Dataset:
        convert = henry_forms.convert_henry if "H" in result else conversion.convert
        converted = [convert(result, form) for form in self.conversions]
        return result.assign({array.name: array.transpose(*result["status"].dims).variable for array in converted})


def _constant(key: str, name: str, value: Any, dimension: str) -> Any:
    if name in catalogue.PARTS:
        return read_axis(key, value, catalogue.QUANTITIES[name], dimension)
    parts = catalogue.KINDS[name].parts if name in catalogue.KINDS else ()
    if isinstance(value, list) and parts and len(value) == len(parts):
        return [read_axis(key, item, part, part.name) for item, part in zip(value, parts, strict=True)]
    return value


def _substances(role: str, value: Any) -> Any:
    if isinstance(value, list) and not any(isinstance(member, list) for member in value):
        return [_substances(role, member) for member in value]
    if isinstance(value, str):
        return value
    if not isinstance(value, dict) or not isinstance(value.get("name"), str):
        raise InputError(f"{role} must be a name, a table with a name and constants, or a list of these")
    constants = {
        name: _constant(f"{role}.{name}", name, entry, name) for name, entry in value.items() if name != "name"
    }
    try:
        return substance(value["name"], **constants) if constants else value["name"]
    except InputError as error:
        raise InputError(f"{role}: {error}") from None


def _parameters(table: dict[str, Any], case: Case) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in table.items():  # an unquoted solute.Tc is a nested table to TOML
        nested = name in ("solute", "solvent") and isinstance(value, dict)
        flat |= {f"{name}.{key}": entry for key, entry in value.items()} if nested else {name: value}
    for name, value in flat.items():
        if case.takes(name) and isinstance(case.declared[name], Quantity):
            flat[name] = read_axis(f"parameters.{name}", value, case.quantity(name), name)
        elif name in _KEYS:
            raise InputError(f"{name} belongs above [parameters], not in it")
        elif "." in name:
            flat[name] = _constant(f"parameters.{name}", name.partition(".")[2], value, name)
    return flat


def _check_keys(content: dict[str, Any]) -> None:
    if content.get("kind") == "fit":
        raise InputError('it is a saved fit; name it in a sweep file, as fit = "FILE.toml"')
    for key, value in content.items():
        if key not in _KEYS:
            raise InputError(f"{unknown('key', key, ('format', *_KEYS))}; a model's own go under [parameters]")
        if _KEYS[key] is list and isinstance(value, str):
            content[key] = value = [value]
        wrong_items = (
            _KEYS[key] is list and isinstance(value, list) and not all(isinstance(item, str) for item in value)
        )
        if not isinstance(value, _KEYS[key]) or wrong_items:
            raise InputError(f"{key} must be {_TYPE_NAMES[_KEYS[key]]}, not {value!r:.60}")
    for key, value in content.get("plot", {}).items():
        if key not in _PLOT_KEYS:
            raise unknown("key", f"plot.{key}", (f"plot.{valid}" for valid in _PLOT_KEYS))
        if not isinstance(value, str):
            raise InputError(f"plot.{key} must be text in quotes")
    question = content.setdefault("calculate", "solubility")
    if question not in QUESTIONS:
        raise unknown("value of calculate", question, QUESTIONS)
    if question == "miscibility":
        content.setdefault("T", ROOM_TEMPERATURE)
    for key in ("T",) if "fit" in content else ("solute", "solvent", "T"):
        if key not in content:
            raise InputError(f"{key} is missing")
    if "P" in content and question != "solubility":
        raise InputError(f'P plays no part in calculate = "{question}"; remove it')


def _from_fit(content: dict[str, Any], folder: Path) -> tuple[Substance, Substance, Model, dict[str, Any]]:
    try:
        fit = load_fit(folder / content["fit"])
    except InputError as error:
        raise InputError(f"fit: {error}") from None
    for role in ("solute", "solvent"):
        given, own = content.get(role, getattr(fit, role).name), getattr(fit, role)
        if not isinstance(given, str) or (given != own.name and substance(given).name != own.name):
            raise InputError(f"{role}: the fit is for {own.name}; leave {role} out")
    if registry.get(content.get("model", fit.model)).name != fit.model:
        raise InputError(f"model: the fit is of {fit.model}; leave model out")
    return fit.solute, fit.solvent, *fit._within_data()


def make_sweep(content: dict[str, Any], folder: Path) -> Sweep:
    """From a sweep file's keys. Its paths are relative to `folder`."""
    _check_keys(content)
    question = content["calculate"]
    model: Model | str | None
    if "fit" in content:
        solute, solvent, model, keywords = _from_fit(content, folder)
    else:
        solute, solvent = (_substances(role, content[role]) for role in ("solute", "solvent"))
        model, keywords = content.get("model"), {}
    T = read_axis("T", content["T"], TEMPERATURE, "T")
    P = read_axis("P", content.get("P", STANDARD_PRESSURE), PRESSURE, "P") if question == "solubility" else None
    plot, derivatives = content.get("plot", {}), content.get("derivatives", [])
    if plot.get("kind") == "crossover":
        derivatives = [*derivatives, "T"]
    if "measurements" in plot:
        plot["measurements"] = str(folder / plot["measurements"])
    keywords |= _parameters(
        content.get("parameters", {}), make_cases(QUESTIONS[question], solute, solvent, model, {})[0]
    )
    plan = make_plan(QUESTIONS[question], solute, solvent, {"T": T, "P": P}, model, keywords, derivatives)
    plan.attributes |= {"title": content["title"]} if "title" in content else {}
    threads = thread_count(content["threads"]) if "threads" in content else None
    sweep = Sweep(plan, threads, content.get("convert", []), plot)
    if sweep.conversions:
        try:  # on one point, so that a mistake shows before the long work
            corner = tuple(slice(0, size if name in ROLES else 1) for name, size in plan.grid.sizes.items())
            sweep.with_conversions(labelled(plan, plan.solve(corner)[0], corner))
        except InputError as error:
            raise InputError(f"convert: {error}") from None
    return sweep


def read_sweep(path: PathLike) -> Sweep:
    content = toml_file.read(path, FORMAT)
    try:
        return make_sweep(content, Path(path).parent)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
