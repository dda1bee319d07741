"""A solvent screen from SMILES to the Dataset, beside what rdkit alone needs for the descriptors."""

import itertools
import warnings

import numpy as np

import fastsol as fs
from fastsol.analysis.screening import USUAL_SOLVENTS
from fastsol.models.structure import scope
from fastsol.models.structure.learned import shipped
from fastsol.substances import descriptors, molecule, phase

_CORES = (
    *("O=C(N{})c1ccc({})cc1", "O=S(=O)(N{})c1ccc({})c(Cl)c1", "O=C(O)c1cc({1})c2c(c1)cnn2{0}"),
    *("O=c1cc({1})c2ccc(O{0})cc2o1", "CC(=O)N1CCN(c2nc({1})nc(N{0})c2F)CC1"),
)
_ON_NITROGEN = ("C", "CC", "CCO", "C(C)C", "CC#N", "C3CC3", "CCOC", "CC(N)=O", "CC(F)(F)F", "C3CCOCC3")
_ON_NITROGEN += ("c3ccccc3", "Cc3ccccc3", "c3ccncc3", "c3ccc(F)cc3", "c3nccs3", "Cc3ccco3", "C3CCCCC3", "CCCC")
_ON_NITROGEN += ("c3ccc(OC)cc3", "CCN3CCOCC3")
_ON_CARBON = ("Br", "OCC", "C#N", "C(N)=O", "S(C)(=O)=O", "C(F)(F)F", "NC(C)=O", "c4ccccc4", "N4CCCC4", "C(=O)OC")
LIBRARY = [core.format(*groups) for core in _CORES for groups in itertools.product(_ON_NITROGEN, _ON_CARBON)]
TEMPERATURES = np.linspace(278, 308, 20)


def forget():
    """Each round meets its molecules for the first time."""
    for module in (descriptors, molecule, phase, scope):
        for name, function in vars(module).items():
            if hasattr(function, "cache_clear") and name not in ("_pattern", "_weights", "shipped"):
                function.cache_clear()
    shipped().cache.clear()


def describe():
    forget()
    return [descriptors.of_solute(smiles) for smiles in LIBRARY]


def screen():
    forget()
    with warnings.catch_warnings(action="ignore", category=fs.FastsolWarning):
        solutes = [fs.substance(f"compound {k}", smiles=smiles) for k, smiles in enumerate(LIBRARY)]
        return fs.solubility(solutes, list(USUAL_SOLVENTS), TEMPERATURES, threads=1)


def test_descriptors(measure):
    assert len(measure("rdkit descriptors", describe, points=len(LIBRARY), baseline=True, rounds=3)) == 1000


def test_screen(measure):
    result = measure("structure, screen", screen, points=len(LIBRARY), against={"rdkit descriptors": 0.1}, rounds=3)
    assert result.x.shape == (1000, 30, 20) and result.x.notnull().all()


def test_blend(measure):
    solvent, T = fs.mixture("water", {"ethanol": np.linspace(0, 1, 300)}), np.linspace(280, 330, 300)
    result = measure(
        "structure, mixed solvent", lambda: fs.solubility("paracetamol", solvent, T, threads=1), points=90_000, rounds=5
    )
    assert result.x.notnull().all()
