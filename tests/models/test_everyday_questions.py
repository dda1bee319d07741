"""Everyday questions, asked by name and with no model, against round values from handbooks.

The values are model-labelled: recalled from the CRC Handbook, the IUPAC Solubility Data Series, the Merck Index and
the papers named, and not checked against print. Several of these pairs are among the measurements that were fitted.
"""

import math
import warnings

import pytest

import fastsol as fs

ROOM = (298.15, 101325.0)
QUESTIONS = [
    # Gases.
    *(
        (gas, "water", *ROOM, "x", x)
        for gas, x in [("O2", 2.22e-5), ("N2", 1.15e-5), ("CO2", 5.9e-4), ("methane", 2.45e-5)]
    ),
    *((gas, "water", *ROOM, "x", x) for gas, x in [("hydrogen", 1.37e-5), ("helium", 6.8e-6), ("N2O", 4.2e-4)]),
    ("ethylene", "water", *ROOM, "x", 8.3e-5),
    ("CO2", "water", 323.15, 1e7, "x", 0.0205),
    ("air", "water", *ROOM, "mg/L", 22.5),
    ("H2", "methanol", 298.15, 1e6, "x", 1.65e-3),
    ("O2", "ethanol", 298.15, 1e6, "x", 5.6e-3),
    ("N2", "hexane", 298.15, 1e6, "x", 0.0135),
    ("CO2", "acetone", 298.15, 5e5, "x", 0.095),
    ("methane", "benzene", 298.15, 1e6, "x", 0.02),
    ("water", "methane", 377.59, 1.381e7, "x", 0.0112),  # Olds, Sage and Lacey 1942
    # Solvents.
    *((liquid, "water", *ROOM, "g/L", S) for liquid, S in [("benzene", 1.79), ("toluene", 0.53), ("hexane", 0.0098)]),
    *(
        (liquid, "water", *ROOM, "g/L", S)
        for liquid, S in [("ethyl acetate", 80), ("chloroform", 8.0), ("1-butanol", 73)]
    ),
    ("diethyl ether", "water", *ROOM, "g/L", 60),
    ("water", "toluene", *ROOM, "wt%", 0.053),
    ("water", "1-octanol", *ROOM, "x", 0.27),
    ("methanol", "cyclohexane", *ROOM, "x", 0.12),
    # Drugs and other solids.
    ("paracetamol", "ethanol", *ROOM, "x", 0.06),
    ("paracetamol", "water", *ROOM, "g/L", 15),
    ("aspirin", "water", *ROOM, "g/L", 4.6),
    ("ibuprofen", "ethanol", *ROOM, "x", 0.2),
    ("caffeine", "water", *ROOM, "g/L", 21.6),
    ("benzoic acid", "water", *ROOM, "g/L", 3.4),
    ("benzoic acid", "ethanol", *ROOM, "x", 0.18),
    ("naphthalene", "toluene", *ROOM, "x", 0.29),
    ("naphthalene", "water", *ROOM, "g/L", 0.031),
    ("urea", "water", *ROOM, "g/100 g solvent", 120),
    # Sugars and salts.
    ("sucrose", "water", *ROOM, "g/100 g solvent", 207),
    ("glucose", "water", *ROOM, "g/100 g solvent", 103),
    ("mannitol", "water", *ROOM, "g/100 g solvent", 21.6),
    ("NaCl", "water", *ROOM, "g/100 g solvent", 36),
    # In supercritical CO2.
    ("naphthalene", "CO2", 308.15, 2e7, "x", 0.017),  # McHugh and Paulaitis 1980
    ("phenanthrene", "CO2", 318.15, 2e7, "x", 1.7e-3),
    ("cholesterol", "CO2", 318.15, 2e7, "x", 7e-5),
    ("caffeine", "CO2", 313.15, 2e7, "x", 3e-4),
]


@pytest.fixture(scope="module")
def answers():
    """For each question: its status, the factor by which it is off, and whether the interval holds the value."""
    found = {}
    for solute, solvent, T, P, unit, published in QUESTIONS:
        with warnings.catch_warnings(action="ignore", category=fs.FastsolWarning):
            result = fs.solubility(solute, solvent, T, P, interval=True)
        value, low, high = (fs.convert(result, unit, variable=name).item() for name in ("x", "x_low", "x_high"))
        found[solute, solvent, T] = (
            result.status.item(),
            math.exp(abs(math.log(value / published))),
            low <= published <= high,
        )
    return found


def test_every_question_has_an_answer_and_an_ok_one_is_within_a_factor_of_three(answers):
    assert len(answers) >= 40 and all(status <= 2 for status, _, _ in answers.values())
    assert {question: factor for question, (status, factor, _) in answers.items() if status == 0 and factor > 3} == {}


def test_most_are_ok_and_close_and_inside_their_interval(answers):
    statuses, factors, inside = zip(*answers.values(), strict=True)
    assert sorted(factors)[len(factors) // 2] < 1.2
    assert statuses.count(0) >= 0.7 * len(answers) and sum(inside) >= 0.8 * len(answers)


@pytest.mark.parametrize("liquid", ["ethanol", "acetone", "acetonitrile", "THF", "tert-butanol"])
@pytest.mark.filterwarnings("ignore:.*points are flagged")
def test_liquids_that_mix_with_water(liquid):
    assert fs.solubility(liquid, "water", 300).status == 3 and fs.miscibility(liquid, "water", 300).miscible
