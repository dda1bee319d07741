import json

import pytest

from fastsol.substances.look_ups import cohesion, enthalpies, liquid_volume, unifac_groups

LOOK_UPS = {
    kind.name: kind.lookup for topic in (liquid_volume, cohesion, enthalpies, unifac_groups) for kind in topic.KINDS
}
WATER, TOLUENE, NAPHTHALENE, ANTHRACENE = "7732-18-5", "108-88-3", "91-20-3", "120-12-7"


@pytest.mark.parametrize(
    ("cas", "name", "handbook", "tolerance"),
    [
        (WATER, "liquid_volume", 18.07e-6, 0.002),
        (NAPHTHALENE, "liquid_volume", 123e-6, 0.03),
        (ANTHRACENE, "liquid_volume", 150e-6, 0.05),
        ("7727-37-9", "liquid_volume", 34.7e-6, 0.01),
        (TOLUENE, "solubility_parameter", 18.2e3, 0.01),
        (NAPHTHALENE, "solubility_parameter", 20.3e3, 0.03),
        ("112-27-6", "solubility_parameter", 27.5e3, 0.05),  # its tabulated Hvap gives 20.9e3
        (TOLUENE, "hansen", [18.0e3, 1.4e3, 2.0e3], 0.01),
        (WATER, "Hf", -285.8e3, 0.001),
        (NAPHTHALENE, "Hf", 78.5e3, 0.02),
        (WATER, "Hvap", 44.0e3, 0.002),
        (NAPHTHALENE, "Hvap", 72.6e3, 0.02),
    ],
)
def test_look_ups_agree_with_handbooks(cas, name, handbook, tolerance):
    assert LOOK_UPS[name](cas).value == pytest.approx(handbook, rel=tolerance)


@pytest.mark.parametrize("cas", [WATER, ANTHRACENE, "7440-59-7", "7647-14-5", "58-08-2", "132259-10-0", "1-2-3"])
def test_every_look_up_is_absent_or_storable(cas):
    for look_up in LOOK_UPS.values():
        found = look_up(cas)
        assert found is None or tuple(json.loads(json.dumps(found, allow_nan=False))) == found


def test_groups_are_checked_against_the_formula():
    assert not unifac_groups.look_up("109-99-9").estimated
    assert unifac_groups.look_up("86-74-8").estimated  # carbazole's NH is listed as pyridine's N
    assert unifac_groups.look_up("7647-14-5") is None


def test_stereoisomers_share_their_groups():
    assert unifac_groups.look_up("6876-23-9").value == {"CH3": 2, "CY-CH2": 4, "CY-CH": 2}
