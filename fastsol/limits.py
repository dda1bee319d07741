"""How much input is taken. Each limit lies well above what users bring, and is checked before the work begins."""

from typing import NamedTuple

from fastsol.errors import InputError


class Limit(NamedTuple):
    most: int
    unit: str
    of: str

    def check(self, found: int, subject: str = "") -> None:
        if found > self.most:
            raise InputError(f"{subject or self.of} is too large: the limit is {self.most:,} {self.unit}")


FILE_SIZE = Limit(20, "MB", "a file that is read")
UNPACKED_SIZE = Limit(100, "MB", "a workbook, unpacked")
LINES = Limit(1_100_000, "lines", "a file or a workbook")
LINE_LENGTH = Limit(50_000, "characters", "a line of a measurement file")
COLUMNS = Limit(2_000, "columns", "a table of measurements")
CELLS = Limit(2_000_000, "cells", "a workbook")
TAGS = Limit(8_000_000, "XML tags", "a workbook or a ThermoML file")
TEXT = Limit(2_000, "characters", "a cell, a title or any other text")
REMARKS = Limit(20_000, "lines", "the text around the tables in a measurement file")
NESTING = Limit(16, "levels", "the nesting of keys, lists or tables")
QUANTITY = Limit(200, "characters", "a number with its unit")
AXIS = Limit(10_000_000, "values", "a range in a sweep file or on the command line")
MEMBERS = Limit(300_000, "pairs", "a list of solutes times a list of solvents")
DIMENSIONS = Limit(24, "dimensions", "a grid")
DERIVATIVES = Limit(100, "names", "a list of derivatives, of fitted parameters or of Sobol ranges")
SAMPLES = Limit(2**20, "samples", "a Sobol analysis")
CHUNKS = Limit(1_000_000, "chunks of a million points", "a sweep to Zarr")
THREADS = Limit(4_096, "threads", "a call")
PARTS = Limit(64, "parts", "a mixture")
SMILES = Limit(1_000, "characters", "a SMILES")
RINGS = Limit(40, "rings", "a molecule")  # finding those of a dense cage takes exponential time
ANCHORS = Limit(100_000, "rows", "a table of anchors")
OWN_ANCHORS = Limit(2_000, "rows", "the anchors of one solute")
CANDIDATES = Limit(1_000, "solvents", "the list of candidates to measure next")


def every() -> list[Limit]:
    return [value for value in globals().values() if isinstance(value, Limit)]
