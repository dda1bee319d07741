"""The commands that list or explain what fastsol ships."""

import os
import shutil
import tomllib
from pathlib import Path
from typing import Annotated, Any

import typer

from fastsol.cli import terminal
from fastsol.listings import list_models, list_pairs, list_solids
from fastsol.models import registry
from fastsol.quantities import Quantity
from fastsol.substances import catalogue
from fastsol.substances.substance import substance as find_substance
from fastsol.system.parameters import Option

_PACKAGE = Path(__file__).parents[1]


def models(name: Annotated[str | None, typer.Argument(help="Explain this model's parameters.")] = None) -> None:
    """List the models and their parameters.

    \b
    Example:
      fastsol models peng-robinson
    """
    if name is None:
        terminal.table(("model", "for", "parameters"), list_models()[["for", "parameters"]].itertuples())
        return
    model = registry.get(name)
    questions = [question.name for question in model.questions]
    terminal.say(f"{model.name}: {model.summary}. Gives {', '.join(questions)}.")
    rows = [
        (
            p.name,
            " | ".join(map(str, p.choices))
            if isinstance(p, Option)
            else (p.units if p.units != "1" else "number")
            if isinstance(p, Quantity)
            else "",
            p.long_name,
        )
        for p in model.parameters
    ]
    terminal.table(("parameter", "unit or choices", "meaning"), rows)


def pairs(
    names: Annotated[list[str] | None, typer.Argument(metavar="[NAME]...", help="Keep the pairs with these.")] = None,
) -> None:
    """List the pairs that have a fitted Peng-Robinson k12.

    \b
    Example:
      fastsol pairs hydrogen
    """
    rows = [
        (row.solute, row.solvent, f"{row.k12:.4f}", f"{row.T_min:.0f} to {row.T_max:.0f}", row.points, row.variant)
        for row in list_pairs(*names or ()).itertuples()
    ]
    terminal.table(("solute", "solvent", "k12 at 298 K", "T (K)", "points", "data"), rows)


def solids(text: Annotated[str, typer.Argument(help="Keep the names that hold this text.")] = "") -> None:
    """List the solids that fastsol has learned from.

    \b
    Example:
      fastsol solids benzoic
    """
    found = list_solids()[["cas", "in_co2"]].itertuples()
    terminal.table(("solid", "CAS", "fit in CO2"), [row for row in found if text.casefold() in row[0].casefold()])


def _shown(value: Any) -> str:
    if isinstance(value, dict) and "T_ranges" in value:
        return ", ".join(f"{low:.0f} to {high:.0f} K" for low, high in value["T_ranges"])
    if isinstance(value, list | tuple):
        return ", ".join(map(_shown, value))
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def substance(name: Annotated[str, typer.Argument(help="A name, formula or CAS number.")]) -> None:
    """Show a substance's constants, with their sources.

    \b
    Example:
      fastsol substance R744
    """
    found = find_substance(name)
    terminal.say(", ".join(filter(None, (found.name, found.formula, found.cas and f"CAS {found.cas}"))))
    rows = [
        (key, _shown(constant.value), ", ".join(part.units for part in catalogue.KINDS[key].parts), constant.credit)
        for key, constant in found.constants().items()
    ]
    terminal.table(("constant", "value", "unit", "source"), rows)


def example_files() -> dict[str, Path]:
    folder = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent / "grids"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def examples(
    folder: Annotated[Path | None, typer.Argument(help="Copy them here, keeping any file that exists.")] = None,
) -> None:
    """List the shipped sweep files, which `fastsol sweep` runs by name.

    \b
    Example:
      fastsol examples my_sweeps
    """
    files = example_files()
    if folder is None:
        rows = [
            (name, tomllib.loads(path.read_text(encoding="utf-8")).get("title", "")) for name, path in files.items()
        ]
        terminal.table(("example", "title"), rows)
        return
    folder.mkdir(parents=True, exist_ok=True)
    new = [path for path in files.values() if not os.path.lexists(folder / path.name)]
    for path in new:
        shutil.copyfile(path, folder / path.name)
    terminal.say(f"Copied {len(new)} sweep files to {folder}")
