"""`fastsol talaat`."""

from fastsol.cli import terminal

_HEADERS = ("table", "solute", "solvent", "T/K", "branch", "n", "paper's n", "ratio", "measured", "reproduces")


def talaat() -> None:
    """Compare the model talaat with every solubility that its paper prints.

    Example: fastsol talaat
    """
    from fastsol.analysis.talaat_tables import comparison

    rows = comparison()
    cells = [
        (
            *(row.table, row.solute, row.solvent, f"{row.T:g}", row.branch),
            *(f"{row.calculated:.3g}", f"{row.printed:g}", f"{row.calculated / row.printed:.2f}"),
            "insoluble" if row.measured is None else f"{row.measured:g}",
            "yes" if row.reproduces else "no",
        )
        for row in rows
    ]
    terminal.table(_HEADERS, cells)
    tabulated, warmer = ([row.reproduces for row in rows if (row.table == "text") == text] for text in (False, True))
    terminal.say("n is in moles of solute per mole of solvent.")
    terminal.say(
        f"Within 5 % or the printed digit, {sum(tabulated)} of {len(tabulated)} table values reproduce,"
        f" and {sum(warmer)} of {len(warmer)} examples at other temperatures."
    )
