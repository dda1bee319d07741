"""`fastsol fit`."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from fastsol import plot
from fastsol.analysis import fitting
from fastsol.analysis.comparison import compare
from fastsol.analysis.fit_result import Fit
from fastsol.cli import options, terminal
from fastsol.errors import InputError
from fastsol.io import atomic
from fastsol.io.fit_file import save_fit
from fastsol.io.measurements.reader import read_measurements

Text = str | None


def _percent(fraction: float) -> str:
    return "n/a" if math.isnan(fraction) else f"{100 * fraction:.2f} %"


def _report(found: Fit) -> None:
    for line in repr(found).splitlines():
        terminal.say(line)
    terminal.say(f"  leave-one-isotherm-out AARD {_percent(found.cross_validation_aard)}")
    if len(found.parameters) > 1:
        rows = [(name, *(f"{value:.4f}" for value in row)) for name, row in found.correlation.iterrows()]
        terminal.table(("correlation", *found.parameters), rows)


def _parameters(texts: list[str] | None) -> Any:
    started = [text for text in texts or () if "=" in text]
    if started and len(started) < len(texts or ()):
        raise InputError("--fit: give a starting value for every name, or for none")
    return options.settings(started, "--fit") or [name for text in texts or () for name in text.split(",")] or None


def fit(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Measurements: CSV, TSV, xlsx or ThermoML.")],
    solute: Annotated[str, typer.Option()],
    solvent: Annotated[str, typer.Option()],
    model: Annotated[list[str], typer.Option("--model", "-m", help="Repeat it to compare models.")],
    parameters: Annotated[
        list[str] | None,
        typer.Option("--fit", metavar="NAME[=START]", help="What to fit; the model's usual set by default."),
    ] = None,
    settings: options.Settings = None,
    loss: Annotated[str, typer.Option(help="linear, or the robust soft_l1, huber or cauchy.")] = "linear",
    weighted: Annotated[bool, typer.Option("--weighted", help="Weight by the file's uncertainties.")] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FIT.toml", help="Save the (best) fit.")
    ] = None,
    figure: options.Plot = None,
    T_column: Annotated[Text, typer.Option("--T-column", help="A header, or a number counting from 1.")] = None,
    P_column: Annotated[Text, typer.Option("--P-column")] = None,
    x_column: Annotated[Text, typer.Option("--x-column")] = None,
    uncertainty_column: Annotated[Text, typer.Option("--uncertainty-column")] = None,
    T_unit: Annotated[Text, typer.Option("--T-unit", help="Where the header gives none.")] = None,
    P_unit: Annotated[Text, typer.Option("--P-unit")] = None,
    x_unit: Annotated[Text, typer.Option("--x-unit", help='"mole fraction", mol%, ppm or a factor.')] = None,
    T: Annotated[Text, typer.Option("-T", help="The temperature of rows that give none.")] = None,
    P: Annotated[Text, typer.Option("-P", help="The pressure of rows that give none.")] = None,
    where: Annotated[list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Keep these rows only.")] = None,
    sheet: Text = None,
    encoding: Text = None,
    separator: Text = None,
    decimal: Text = None,
) -> None:
    """Fit a model to measurements, or compare several."""
    for path, suffixes in ((output, (".toml",)), (figure, options.FIGURES)):
        if path:
            atomic.writable(path, suffixes)
    reading: dict[str, Any] = {"T_column": T_column, "P_column": P_column, "x_column": x_column, "T": T, "P": P}
    reading |= {"uncertainty_column": uncertainty_column, "T_unit": T_unit, "P_unit": P_unit, "x_unit": x_unit}
    reading |= {"sheet": sheet, "encoding": encoding, "separator": separator, "decimal": decimal}
    data = read_measurements(file, solute=solute, solvent=solvent, where=options.settings(where, "--where"), **reading)
    chosen = {"parameters": _parameters(parameters), "loss": loss, "uncertainty": weighted} | options.settings(settings)
    models = [name for text in model for name in text.split(",")]
    if len(models) == 1:
        best = fitting.fit(data, solute, solvent, model=models[0], **chosen)
    else:
        table = compare(data, solute, solvent, models=models, **chosen)
        rows = [
            (name, _percent(row.aard), _percent(row.cross_validation_aard), row.note or f"{row.unsolved:g} unsolved")
            for name, row in table.iterrows()
        ]
        terminal.table(("model", "AARD", "leave-one-isotherm-out", ""), rows)
        terminal.say()
        best = table["fit"].iloc[0]
    _report(best)
    _ = best.predicted  # for its warning of flagged points
    if output:
        save_fit(best, output)
        terminal.say(f"Wrote {output}")
    if figure:
        options.save_figure(lambda: plot.fit(best), figure)
