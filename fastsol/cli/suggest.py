"""`fastsol suggest`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fastsol.analysis import screening
from fastsol.cli import options, terminal
from fastsol.io.sweeps import sweep_measurements
from fastsol.substances.substance import substance


def suggest(
    solute: Annotated[str, typer.Argument(help="A solid, by name or CAS number, or any label with --smiles.")],
    solvents: Annotated[
        list[str] | None, typer.Argument(help="The solvents that you care about; by default 30 usual ones.")
    ] = None,
    temperature: Annotated[
        str, typer.Option("-T", "--temperature", metavar="T", help="Of the measurements, in K or with a unit.")
    ] = "298.15",
    smiles: options.Smiles = None,
    anchors: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The measurements that you have, with a column of solvents.")
    ] = None,
    count: Annotated[int, typer.Option("--count", "-n", help="How many solvents to name.")] = 3,
) -> None:
    """Name the solvents in which to measure a solid next, the most telling first.

    \b
    Examples:
      fastsol suggest ibuprofen
      fastsol suggest "compound 7" water ethanol acetone toluene --smiles "CCC(=O)Nc1ccc(O)cc1F" -n 2
    """
    found = substance(solute, **({} if smiles is None else {"smiles": smiles}))
    candidates = options.names_in(solvents) if solvents else list(screening.USUAL_SOLVENTS)
    measured: Any = anchors and sweep_measurements.read_anchors(str(anchors), Path(), found, candidates)
    for name in screening.next_solvents(found, candidates, temperature, anchors=measured, count=count):
        terminal.say(name)
