import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from iapws._iapws import _Sublimation_Pressure

import fastsol as fs
from fastsol import virial
from fastsol.substances.look_ups import solid_volume, sublimation


def pressure(constants, T):
    a, b, c = constants
    return 10 ** (a - b / (T + c))


@pytest.mark.parametrize(
    ("name", "T", "expected", "tolerance"),
    [
        ("xenon", 155, 51e3, 0.01),  # thermo has 1.7 kPa
        ("CO2", 140, 184, 0.02),  # thermo has 15 % more
        ("CO2", 194.686, 101325, 0.01),
        ("CO2", 170, 9950, 0.01),
        ("water", 230, 1e6 * _Sublimation_Pressure(230), 0.003),
    ],
)
def test_curated_curves(name, T, expected, tolerance):
    assert pressure(fs.substance(name).sublimation, T) == pytest.approx(expected, rel=tolerance)


def test_the_look_up_alone_also_avoids_the_bad_entry_for_xenon():
    assert pressure(sublimation.look_up(fs.substance("xenon").cas).value, 155) == pytest.approx(51e3, rel=0.1)


@pytest.mark.parametrize("fluid", ["Argon", "Krypton", "Methane", "Nitrogen", "Benzene", "Ammonia", "N2O", "SF6"])
def test_curves_reach_the_triple_point(fluid):
    T, P = PropsSI("Ttriple", fluid), PropsSI("ptriple", fluid)
    assert pressure(fs.substance(fluid).sublimation, T) == pytest.approx(P, rel=0.1)


@pytest.mark.parametrize(
    ("name", "order", "density"),
    [
        *(("naphthalene", 10, 1150), ("biphenyl", 1, 1180), ("phenanthrene", 0.02, 1180), ("anthracene", 1e-3, 1250)),
        *(("pyrene", 5e-4, 1270), ("benzoic acid", 0.1, 1300), ("phenol", 50, 1150), ("iodine", 40, 4930)),
        *(("camphor", 40, 1000), ("hexachloroethane", 60, 2090), ("1,4-dichlorobenzene", 130, 1500)),
    ],
)
def test_common_solids_are_sensible_at_room_temperature(name, order, density):
    solid = fs.substance(name)
    assert order / 2 < pressure(solid.sublimation, 298.15) < 2 * order
    assert solid.M / solid.solid_volume == pytest.approx(density, rel=0.1)
    assert solid.Tm < solid.Tc


def test_the_density_of_a_melt_is_not_taken_for_the_solids():
    biphenyl = fs.substance("biphenyl")  # listed as 1.04 g/cm^3
    assert solid_volume.look_up(biphenyl.cas).value == pytest.approx(biphenyl.solid_volume, rel=0.05)


def test_an_estimated_curve_says_so():
    assert fs.substance("ibuprofen").constant("sublimation").estimated
    with pytest.warns(fs.FastsolWarning, match="estimates.*sublimation"):
        fs.solubility("ibuprofen", "N2", 310, 1e6, model="virial", k12=0)


@pytest.mark.parametrize("name", ["helium", "benzenesulfonamide"])  # no triple point; no critical point
def test_a_curve_with_no_sound_source_is_asked_for(name):
    with pytest.raises(fs.InputError, match=r"needs sublimation.*fs\.substance"):
        fs.solubility(fs.substance(name, lennard_jones=(500, 6e-10)), "N2", 300, 1e6, model="virial")


@pytest.mark.parametrize("gas", ["Helium", "Hydrogen", "Argon", "Nitrogen", "Methane", "Xenon", "CO2"])
def test_shipped_potentials_give_the_measured_second_coefficient(gas):
    T = np.array([320.0, 380.0])
    expected = PropsSI("Bvirial", "T", T, "Dmolar", 1e-6, gas)
    np.testing.assert_allclose(virial.coefficients("naphthalene", gas, T).B11, expected, rtol=0.05, atol=1e-6)
