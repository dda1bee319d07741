import time
from pathlib import Path

import numpy as np
import pytest

_VALUES = np.linspace(1.0, 2.0, 2048)


def pytest_collection_modifyitems(items):
    """Real grids hold flagged points. Their warnings are still built, and so are timed."""
    for item in items:
        if item.path.parent == Path(__file__).parent:
            item.add_marker(pytest.mark.filterwarnings("ignore::fastsol.FastsolWarning"))


def _yardstick():
    """The seconds that a fixed piece of arithmetic takes just now. None of it is fastsol's."""
    started = time.perf_counter()
    for _ in range(200):
        np.sqrt(np.exp(_VALUES) / _VALUES + _VALUES * _VALUES)
    return time.perf_counter() - started


@pytest.fixture
def measure(benchmark):
    """Time a call under a name, and return its result.

    `against` maps the names of other benchmarks in the run to the least speed-up per point that is wanted over each.
    `baseline` marks code that is not fastsol's. The report works out the ratios; nothing here asserts on time.
    """

    def run(name, call, *, points, against=None, baseline=False, rounds=15):
        yardsticks = []

        def between_rounds():
            if len(yardsticks) <= 15:  # the first goes with the warm-up
                yardsticks.append(_yardstick())

        result = benchmark.pedantic(call, setup=between_rounds, rounds=rounds, warmup_rounds=1)
        # In yardsticks, each timed just before its round, so that a busy or a faster machine cancels.
        cost = np.median(
            [taken / yardstick for taken, yardstick in zip(benchmark.stats.stats.data, yardsticks[1:], strict=False)]
        )
        benchmark.extra_info.update(
            name=name, points=points, against=against or {}, baseline=baseline, cost=cost / points
        )
        return result

    return run
