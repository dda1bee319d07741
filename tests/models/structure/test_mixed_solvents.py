from functools import partial

import numpy as np
import pytest
from scipy.optimize import fsolve
from thermo.unifac import DOUFIP2016, DOUFSG, UNIFAC

import fastsol as fs
from fastsol.models.structure import blending, solvents
from fastsol.models.structure.learned import shipped
from fastsol.models.structure.measurements import excess_weight
from fastsol.substances.look_ups import unifac_groups
from tests import invariants
from tests.expecting import FLAGGED, expects
from tests.models.structure.test_pure_solvents import DRUG, width

pytestmark = expects(FLAGGED)
ENDS = {"solvent": ["water", "ethanol"], "T": 298.15, "x": [0.002, 0.05]}


def in_ethanol_and_water(amount, T=298.15, basis="mole", **keywords):
    return fs.solubility(DRUG, fs.mixture("water", {"ethanol": amount}, basis=basis), T, **keywords)


def thermo_liquid(names, T, z):
    groups = [fs.substance(name).unifac_groups for name in names]
    groups = [{unifac_groups.subgroups()[name].group_id: count for name, count in each.items()} for each in groups]
    return UNIFAC.from_subgroups(T, z, groups, subgroups=DOUFSG, interaction_data=DOUFIP2016, version=1)


def test_three_solvents_against_thermo():
    names, z, T = ["water", "ethanol", "acetone"], np.array([0.5, 0.3, 0.2]), 310.0
    assert not solvents.liquid(tuple(map(fs.substance, names))).margules.any()
    pure = fs.solubility(DRUG, names, T).x.values
    phi = z * [16.73, 44.91, 54.70]
    power = shipped().settings["blend"]["power"]
    ratio = (phi / phi.sum() @ (pure / (1 - pure)) ** power) ** (1 / power)
    ratio *= 10 ** (excess_weight(DRUG.smiles) * thermo_liquid(names, T, list(z)).GE() / 8.314462618 / T)
    found = fs.solubility(DRUG, fs.mixture("water", {"ethanol": 0.3, "acetone": 0.2}), T)
    assert found.x == pytest.approx(ratio / (1 + ratio), rel=1e-8)
    assert blending.volume_fractions(["O", "CCO", "CC(C)=O"], z) == pytest.approx(phi / phi.sum())


@pytest.mark.parametrize("anchors", [None, ENDS])
def test_the_ends_are_the_pure_solvents(anchors):
    mixed = in_ethanol_and_water([0, 1], 310.0, "mass", interval=True, anchors=anchors)
    pure = fs.solubility(DRUG, ["water", "ethanol"], 310.0, interval=True, anchors=anchors)
    for name in ("x", "x_low", "x_high", "status"):
        np.testing.assert_allclose(mixed[name], pure[name], rtol=1e-8)


def test_neither_the_basis_nor_the_balance_matters():
    z = 0.4 / 46.06844 / (0.4 / 46.06844 + 0.6 / 18.01527)
    runs = ENDS | {"solvent": ["water", fs.mixture("ethanol", {"water": 0.2})]}
    solve = partial(fs.solubility, DRUG, T=298.15, anchors=runs, interval=True)
    expected = solve(fs.mixture("water", {"ethanol": z}))
    for mixture in (
        fs.mixture("water", {"ethanol": "40 wt%"}),
        fs.mixture("ethanol", {"water": 1 - z}),
        fs.mixture("water", {"ethanol": z / (1 - z) / 0.01801527}, basis="molality"),
    ):
        found = solve(mixture)
        assert (found.x, found.x_low) == pytest.approx((float(expected.x), float(expected.x_low)), rel=1e-5)


def test_a_measured_mixture_is_met_and_narrows_its_neighbours():
    runs = {"ethanol": [0, 1, 0.5], "T": 298.15, "x": [0.002, 0.05, 0.09]}
    ends, middle = (in_ethanol_and_water([0.5, 0.6], interval=True, anchors=given) for given in (ENDS, runs))
    assert middle.x[0] == pytest.approx(0.09, rel=0.03)
    assert width(middle)[1] < 0.6 * width(ends)[1]


def test_two_equally_good_solvents_that_dislike_each_other_do_better_together():
    result = in_ethanol_and_water(np.linspace(0, 1, 21), anchors=ENDS | {"x": [0.01, 0.01]})
    assert 0.2 < result.x.idxmax() < 0.7 and result.x.max() > 0.012


def test_a_shipped_mixture_follows_its_measurements(measurements):
    rows = measurements("liquids/mixed").query(
        "solute_cas == '103-90-2' and solvent1 == 'ethanol' and solvent2 == 'water'"
    )
    solvent = fs.mixture("water", {"ethanol": invariants.points(rows.w1)}, basis="mass")
    result = fs.solubility("paracetamol", solvent, invariants.points(rows.T_K))
    assert result.attrs["evidence"] == "fitted" and invariants.aard(result.x, rows.x) < 0.15


def test_the_gap_is_where_the_solvents_split():
    names, T = ["water", "ethyl acetate"], 298.15
    liquid = solvents.liquid(tuple(map(fs.substance, names)))
    margules = liquid.margules[0, 1, 0]

    def ln_activities(z):
        z = np.array([1 - z, z])
        return np.log(z * thermo_liquid(names, T, list(z)).gammas()) + margules * z[::-1] ** 2

    lean, rich = fsolve(lambda z: ln_activities(z[0]) - ln_activities(z[1]), [0.015, 0.85])
    amounts = [0.0, 0.98 * lean, 1.02 * lean, 0.5, rich - 0.003, rich + 0.003, 1.0]
    with pytest.warns(fs.FastsolWarning, match="split into two liquids"):
        result = fs.solubility(DRUG, fs.mixture("water", {"ethyl acetate": amounts}), T)
    assert (result.status == 4).values.tolist() == [False, False, True, True, True, False, False]


@pytest.mark.parametrize(
    "pair",
    [
        ("water", "acetonitrile"),
        ("water", "THF"),
        ("water", "tert-butanol"),
        ("methanol", "heptane"),
        ("water", "toluene"),
    ],
)
def test_splits_agree_with_miscibility(pair):
    result = fs.solubility(DRUG, fs.mixture(pair[0], {pair[1]: np.linspace(0, 1, 41)}), 303.15)
    assert (result.status == 4).any() != fs.miscibility(*pair, 303.15).miscible


def test_a_third_solvent_closes_the_gap():
    result = fs.solubility(DRUG, fs.mixture("water", {"toluene": 0.08, "ethanol": [0.05, 0.8]}), 298.15)
    assert (result.status == 4).values.tolist() == [True, False]


def test_invariants():
    def solve(T, P, ethanol=0.3, **keywords):
        return in_ethanol_and_water(ethanol, T, "mass", P=P, anchors=ENDS, **keywords)

    invariants.check_wild_points(solve, 3000)
    invariants.check_independence(solve, np.linspace(280, 330, 7), np.array([1e5, 1e6]))
    invariants.check_derivatives(solve, 310.0, 1e5, ["T", "ethanol", "solute.Tm"])
    assert in_ethanol_and_water([-0.1, 0.5, 1.1, np.nan]).x.notnull().values.tolist() == [False, True, False, False]


def test_a_solvent_with_no_groups_is_flagged():
    novel = fs.substance("solvent 3", smiles="CCOCCN(C)C=O")
    with pytest.warns(fs.FastsolWarning, match="taken to mix ideally"):
        assert fs.solubility(DRUG, fs.mixture("water", {novel: 0.3}), 298.15).x > 0


def test_a_brine_is_refused():
    with pytest.raises(fs.InputError, match="sodium chloride is none"):
        fs.solubility(DRUG, fs.mixture("water", {"NaCl": 0.02}), 298.15, model="structure")
