"""`fastsol diagram`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer
import xarray as xr

from fastsol.cli import options, terminal
from fastsol.diagram import MODEL
from fastsol.grid.cases import make_cases
from fastsol.io import atomic, results
from fastsol.io.sweeps.diagram_file import diagram_of
from fastsol.io.sweeps.sweep_axes import read_axis
from fastsol.plot import diagram as figures
from fastsol.plot.style import Units
from fastsol.quantities import PRESSURE, TEMPERATURE
from fastsol.system.questions import SOLUBILITY
from fastsol.units import to_si

_MOST_ROWS = 200


def _rows(result: xr.Dataset, points: Any, units: Units) -> Iterator[list[str]]:
    shown = result.isel(point=points[:_MOST_ROWS])
    labels = [shown[name].values for name in ("curve", "kind", *figures.labels(result))]
    for k, numbers in enumerate(zip(units.values(shown["T"]), units.values(shown["P"]), strict=True)):
        fractions = ", ".join(f"{x:.6g}" for x in shown["x"].values[k] if np.isfinite(x))
        flag = "extrapolated" if shown["status"].values[k] else ""
        yield [*(str(column[k]) for column in labels), *(f"{number:.6g}" for number in numbers), fractions, flag]


def report(result: xr.Dataset, output: Path | None, figure: Path | None, passing: Any = (), **look: Any) -> None:
    """Save, then print where each curve begins and ends, and the points with these indices. `look` has the units."""
    units = Units(look.get("T_unit", "K"), look.get("P_unit", "bar"))
    if output:
        results.save_result(result, output)
    solute, solvent = (result.attrs.get(role, f"each {role}") for role in ("solute", "solvent"))
    terminal.say(f"{solute} in {solvent}, by {MODEL}: type {result.attrs['type']}")
    changes = np.flatnonzero(np.diff(result["curve"].values))
    ends = np.unique([0, *changes, *(changes + 1), result.sizes["point"] - 1])
    headers = ["curve", "kind", *figures.labels(result), f"T ({units.T})", f"P ({units.P})", "x of each phase", ""]
    for heading, points in (("The ends of each curve:", ends), ("At the values asked for:", passing)):
        if len(points):
            terminal.say(heading)
            terminal.table(headers, _rows(result, points, units))
        if len(points) > _MOST_ROWS:
            terminal.say(f"These are the first {_MOST_ROWS} of {len(points):,} points; -o saves them all.")
    if output:
        terminal.say(f"Wrote {output}")
    if figure:
        options.save_figure(lambda: figures.phase_diagram(result, T_unit=units.T, P_unit=units.P), figure)


def diagram(
    solute: Annotated[str, typer.Argument(help="The substance whose mole fraction is x. It may be a solid.")],
    solvent: Annotated[str, typer.Argument(help="The other substance.")],
    T: Annotated[
        list[str] | None,
        typer.Option(
            "-T", "--temperature", metavar="T", help='Show each line at this T, such as "35 degC". Repeatable.'
        ),
    ] = None,
    P: Annotated[
        list[str] | None,
        typer.Option("-P", "--pressure", metavar="P", help='Show each line at this P, such as "100 bar". Repeatable.'),
    ] = None,
    settings: options.Settings = None,
    T_unit: Annotated[str, typer.Option("--T-unit", metavar="UNIT", help="Of the table and the figure.")] = "K",
    P_unit: Annotated[str, typer.Option("--P-unit", metavar="UNIT", help="Of the table and the figure.")] = "bar",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="Save every point as .csv, .nc or .zarr.")
    ] = None,
    figure: options.Plot = None,
) -> None:
    """Trace a binary's critical lines, three-phase lines and azeotropes.

    Example: fastsol diagram CO2 ethane -s k12=0.13 -T "250 K" --plot diagram.png
    """
    for path, suffixes in ((output, results.SUFFIXES), (figure, options.FIGURES)):
        if path:
            atomic.writable(path, suffixes)
    keywords = options.settings(settings)
    for name, value in keywords.items():
        if isinstance(value, dict):  # a range
            quantity = make_cases(SOLUBILITY, solute, solvent, MODEL, {})[0].quantity(name)
            keywords[name] = read_axis(name, value, quantity, name)
    given = {q: options.value_of(v[0]) if len(v) == 1 else v for q, v in ((TEMPERATURE, T), (PRESSURE, P)) if v}
    result = diagram_of({q.name: value for q, value in given.items()}, solute, solvent, None, keywords)
    passing = np.zeros(result.sizes["point"], bool)
    for q, value in given.items():
        passing |= np.isin(result[q.name].values, to_si(read_axis(q.name, value, q, q.name), q.units, q.name))
    report(result, output, figure, np.flatnonzero(passing), T_unit=T_unit, P_unit=P_unit)
