"""The density correlations with a cosolvent."""

from functools import partial

import numpy as np
import pytest
from thermo import PRMIX

import fastsol as fs
from tests.expecting import FLAGGED, expects
from tests.invariants import check_derivatives, check_independence, check_wild_points, meaning, points
from tests.models.correlations.test_density import PARAMETERS, every_model


def solve(T, P, model="chrastil", cosolvent="ethanol", amount=0.03, basis="mole", **keywords):
    blend = fs.mixture("CO2", {cosolvent: amount}, basis=basis)
    return fs.solubility("my drug", blend, T, P, model=model, **PARAMETERS[model] | {"d": 6000.0} | keywords)


@every_model
def test_the_term(model):
    pure = fs.solubility("my drug", "CO2", 318.0, 2e7, model=model, **PARAMETERS[model])
    z = np.array([0.0, 0.02, 0.05])
    for keywords in ({}, {"solvent_density": float(pure.mass_density)}):
        found = solve(318.0, 2e7, model, amount=z, **keywords)
        np.testing.assert_allclose(found.x, float(pure.x) * np.exp(6000 * z / 318), rtol=1e-12)


def test_it_goes_by_mole_in_any_basis():
    moles = 0.05 / 32.04186
    found = solve(318.0, 2e7, cosolvent="methanol", amount=0.05, basis="mass")
    assert found.cosolvent_fraction == pytest.approx(moles / (moles + 0.95 / 44.0095), rel=1e-5)


def least_distance(cosolvent, T, P, z, binary):
    """From the tangent plane, over a scan of trial phases with thermo's Peng-Robinson."""
    k = binary.k12 + binary.attrs.get("k12_slope", 0) * (T - 298.15)
    parts = [fs.substance(name) for name in ("CO2", cosolvent)]
    constants = {f"{name}s": [getattr(part, name) for part in parts] for name in ("Tc", "Pc", "omega")}

    def potentials(z):
        state = PRMIX(T=T, P=P, zs=[1 - z, z], kijs=[[0, k], [k, 0]], **constants)
        roots = [np.log(getattr(state, name)) for name in ("fugacities_l", "fugacities_g") if hasattr(state, name)]
        return min(roots, key=lambda root: root @ [1 - z, z])

    own = potentials(z)
    return min((potentials(w) - own) @ [1 - w, w] for w in np.geomspace(1e-4, 0.99, 150))


@pytest.mark.parametrize("cosolvent", ["ethanol", "methanol", "acetone", "toluene"])
@expects(FLAGGED)
def test_it_splits_inside_the_two_phase_region_of_peng_robinson(cosolvent):
    T, P, z = np.linspace(295, 375, 17), np.linspace(1e6, 1.8e7, 69), np.array([0.003, 0.01, 0.03, 0.05, 0.1, 0.2, 0.5])
    binary = fs.solubility("CO2", cosolvent, T, P, model="peng-robinson")
    found = solve(T, P, cosolvent=cosolvent, amount=z, d=0.0)
    amounts = found[cosolvent]
    inside = (1 - binary.x_other < amounts) & (amounts < 1 - binary.x)
    assert 0.1 < inside.mean() < 0.9
    assert (found.status == 4).where(inside, True).all()
    # Where the equation has two regions of two phases at one T and P, `binary` gives only one of them.
    for index in np.argwhere(((found.status == 4) & ~inside).transpose(*found.status.dims).values):
        point = found[dict(zip(found.status.dims, index, strict=True))]
        assert least_distance(cosolvent, *(float(point[name]) for name in ("T", "P", cosolvent)), binary) < 0


def test_a_split_is_named_and_follows_the_users_k():
    with pytest.warns(fs.FastsolWarning, match="form two phases"):
        found = solve(333.15, [1e7, 1.2e7], amount=0.05)
        assert found.status.values.tolist() == [4, 0]
        assert meaning(solve(333.15, 1.2e7, amount=0.05, **{"k.solvent.ethanol": 0.2})) == "no_solvent_phase"


def test_a_cosolvent_without_constants_is_not_tested():
    with pytest.warns(fs.FastsolWarning, match="not tested"):
        assert meaning(solve(318.0, 2e7, cosolvent=fs.substance("my modifier", M=0.1))) == "ok"


@expects(FLAGGED)
def test_invariants():
    check_wild_points(solve, 10_000)
    check_independence(solve, np.linspace(280, 360, 9), np.geomspace(1e6, 4e7, 40))
    check_derivatives(solve, 318.0, 2e7, ["T", "P", "d", "ethanol"])
    assert solve(318.0, 2e7, amount=[-0.1, 0.1, 0.2, 1.1, np.nan], d=0).status.values.tolist() == [5, 0, 1, 5, 5]


@every_model
@expects(FLAGGED)
def test_a_fit_finds_d_too(model):
    T, P, z = (grid.ravel() for grid in np.meshgrid([308.0, 328.0], [1.5e7, 2e7, 3e7], [0.0, 0.02, 0.04]))
    x = solve(points(T), points(P), model, amount=points(z)).x.values
    fit = fs.fit({"T": T, "P": P, "x": x}, "my drug", fs.mixture("CO2", {"ethanol": z}), model=model)
    assert fit.parameters == pytest.approx(PARAMETERS[model] | {"d": 6000.0}, rel=1e-6)
    assert fit.predict(318.0, 2e7, ethanol=[0.03, 0.08]).status.values.tolist() == [0, 1]


def test_the_library_takes_a_cosolvent_with_the_users_d():
    call = partial(fs.solubility, "caffeine", T=333.0, P=2.5e7, model="kumar-johnston")
    found = call(fs.mixture("CO2", {"ethanol": 0.05}), d=9000.0)
    assert found.x == pytest.approx(float(call("CO2").x) * np.exp(9000 * 0.05 / 333)) and found.evidence == "yours"


@pytest.mark.parametrize(
    ("solvent", "keywords", "message"),
    [
        ("CO2", {"d": 1.0}, "belongs to a cosolvent"),
        (fs.mixture("CO2", {"ethanol": 0.03}), {}, "needs the parameter d"),
        (fs.mixture("CO2", {"ethanol": 0.03}), {"d": 1.0, "k.solvent.water": 0.1}, "names no part"),
        (fs.mixture("CO2", {"ethanol": 0.03, "water": 0.001}), {"d": 1.0}, "two solvents"),
    ],
)
def test_refusals(solvent, keywords, message):
    with pytest.raises(fs.InputError, match=message):
        fs.solubility("my drug", solvent, 318.0, 2e7, model="chrastil", **PARAMETERS["chrastil"] | keywords)
