"""Any warning fails a test, unless the test says that it expects it."""

import pytest

FLAGGED = "points are flagged"
ESTIMATES = "these are estimates"


def expects(*patterns):
    """A mark that lets through our warnings that hold one of these regular expressions. They can't have a colon."""
    return pytest.mark.filterwarnings(*(f"ignore:.*{pattern}:fastsol.FastsolWarning" for pattern in patterns))
