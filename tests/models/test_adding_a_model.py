"""The manual's steps for adding a model are complete."""

import re
import shutil
import textwrap

from tests.conftest import ROOT
from tests.engine.test_processes import output, start

TRIAL = """
import numpy as np, fastsol as fs
P = np.linspace(2e4, 1e5, 5)
found = fs.solubility("butane", "decane", 300, P, model="raoult", gamma=1.3, derivatives=["gamma"])
fit = fs.fit({"T": 300, "P": P, "x": found.x.values}, "butane", "decane", model="raoult")
guess = fs.solubility("butane", "decane", 300, 5e4, model="raoult", interval=True)
print(f"{fit.parameters['gamma']:.6f} {1.3 * found.dlnx_dgamma[0]:.6f} {np.log(guess.x_high / guess.x):.6f}")
"""


def test_a_throw_away_model(tmp_path):
    shutil.copytree(ROOT / "fastsol", tmp_path / "fastsol")
    (tmp_path / "fastsol/models/raoult").mkdir()
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    for name, source in re.findall(r"```py\n +# (\S+)\n(.*?) *```", page, re.DOTALL):
        (tmp_path / name).write_text(textwrap.dedent(source))
    assert output(start(TRIAL, tmp_path)).split() == ["1.300000", "-1.000000", "0.900000"]
