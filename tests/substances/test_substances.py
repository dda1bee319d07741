import dataclasses
import itertools
import pickle

import pytest

import fastsol as fs
from fastsol.substances import common
from fastsol.substances.look_ups import core_constants
from tests.expecting import expects


@pytest.mark.parametrize(
    "name", ["CO2", "co2", "CO₂", "R744", "r-744", "124-38-9", " Carbon  Dioxide ", "CarbonDioxide"]
)
def test_names_as_people_type_them(name):
    assert fs.substance(name) == fs.substance("carbon dioxide")


@pytest.mark.parametrize(
    ("name", "cas"),
    [
        ("Chrysene", "218-01-9"),
        ("218-01-9", "218-01-9"),
        ("KBr", "7758-02-3"),
        ("SiF4", "7783-61-1"),
        ("2-naphthol", "135-19-3"),
        ("1-dodecanol", "112-53-8"),
        ("γ-butyrolactone", "96-48-0"),
        (".gamma.-butyrolactone", "96-48-0"),
        ("R134a", "811-97-2"),
    ],
)
@expects("is taken as")
def test_names_beyond_the_common_table(name, cas):
    assert fs.substance(name).cas == cas


def test_the_case_of_a_formula_does_not_change_the_substance():
    def outcome(name):
        try:
            return fs.substance(name).cas
        except fs.InputError as error:
            return str(error).lower()

    assert outcome("H2CO3") == outcome("h2co3")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("C14H10", "ambiguous.*anthracene.*phenanthrene"),
        ("c2h6o", "ambiguous.*ethanol.*dimethyl ether"),
        ("amonnia", "did you mean 'ammonia'"),
        ("petroleum ether", "mixture"),
        ("R9999", "unknown substance"),
        ("", "a substance is a name"),
        (42, "a substance is a name"),
    ],
)
def test_refusals(name, message):
    with pytest.raises(fs.InputError, match=message):
        fs.substance(name)


def test_a_synonym_is_not_taken_silently():
    with pytest.warns(fs.FastsolWarning, match="taken as naphthalene"):
        assert fs.substance("tar camphor") == fs.substance("naphthalene")


def test_bad_database_entries_fall_through():
    assert core_constants.critical_temperature("85-01-8").value == pytest.approx(869, abs=5)
    for cas in {identity.cas for identity in common.names().values()}:
        found = fs.substance(cas)
        measured = [c.value for name in ("Tm", "Tb", "Tc") if (c := found.constant(name)) and not c.estimated]
        assert all(lower < 1.15 * higher for lower, higher in itertools.pairwise(measured)), found


def test_a_lone_melting_point_far_above_its_estimate_is_not_believed():
    assert all(fs.substance(name).Tm < 298 for name in ("2-hexanol", "3-hexanol", "2-heptanol"))
    naproxen = fs.substance("naproxen")  # its one tabulated Tb lies below its Tm
    assert naproxen.Tb > naproxen.Tm and naproxen.constant("sublimation").estimated


@pytest.mark.parametrize("name", ["gasB", "B", "S1", "foo"])
def test_a_made_up_name_with_constants_is_no_database_substance(name):
    assert fs.substance(name, Tc=304.13, Pc=73.77e5, omega=0.2239).cas is None


def test_estimates_are_marked():
    assert fs.substance("ibuprofen").constant("Tb").credit.endswith("(estimate)")


def test_own_constants_take_units_and_precedence():
    own = fs.substance("CO2", Pc="74 bar", sublimation=(12, "1400 K", 0))
    assert (own.Pc, own.sublimation, own.Tc) == (74e5, (12, 1400, 0), fs.substance("CO2").Tc)
    assert own.constant("Pc").source == "user"
    assert pickle.loads(pickle.dumps(own)) == own != fs.substance("CO2")
    with pytest.raises(dataclasses.FrozenInstanceError):
        own.Pc = 1.0


def test_an_unknown_name_with_constants_is_a_new_substance():
    new = fs.substance("my compound 7", Tm=400)
    assert (new.cas, new.Tm, new.Tc) == (None, 400, None)


@pytest.mark.parametrize(
    ("constants", "message"),
    [
        ({"tc": 1}, "did you mean 'Tc'"),
        ({"Tc": -1}, "positive"),
        ({"sublimation": (1, 2)}, "takes"),
        ({"M": "3 K"}, "M: "),
    ],
)
def test_bad_constants(constants, message):
    with pytest.raises(fs.InputError, match=message):
        fs.substance("CO2", **constants)
