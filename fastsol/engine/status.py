"""The status codes. Up to METASTABLE a point has a value; beyond it the value is NaN."""

OK = 0
EXTRAPOLATED = 1
METASTABLE = 2
MISCIBLE = 3
NO_SOLVENT_PHASE = 4
INVALID_INPUT = 5
NOT_CONVERGED = 6

MEANINGS = ("ok", "extrapolated", "metastable", "miscible", "no_solvent_phase", "invalid_input", "not_converged")

# Inside a tile a status may carry its cause as a fraction. The stored status drops it, and the warning keeps it.
CAUSES = 16


def cause(status: int, number: int) -> float:
    """A status with one of a kernel's own causes, numbered from 1 to 11. Of several, the highest number is kept."""
    assert status != OK and 0 < number < 12
    return status + number / CAUSES


TOO_COLD, TOO_HOT, TOO_THIN, TOO_COMPRESSED = (EXTRAPOLATED + number / CAUSES for number in range(12, CAUSES))
