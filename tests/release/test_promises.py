"""All that a release offered still works, and a call that names its model and parameters gives the same."""

import json

import numpy as np
import pytest

from tests.conftest import ROOT
from tests.release import survey

RELEASED = json.loads((ROOT / "tests/data/release_0.1.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def today():
    return survey.interface()


@pytest.mark.parametrize("part", ["names", "constants"])
def test_no_name_is_gone(today, part):
    assert set(RELEASED["interface"][part]) <= set(today[part])


@pytest.mark.parametrize("part", ["fields", "flags", "sweep keys", "parameters"])
def test_no_flag_key_or_parameter_is_gone(today, part):
    for owner, names in RELEASED["interface"][part].items():
        assert set(names) <= set(today[part][owner]), owner


@pytest.mark.parametrize("name", RELEASED["interface"]["calls"])
def test_a_call_takes_what_it_took(today, name):
    before, now = RELEASED["interface"]["calls"][name], today["calls"][name]
    by_name = {argument: (kind, default) for argument, kind, default in now}
    for place, (argument, kind, default) in enumerate(before):
        if kind.startswith("VAR"):
            assert kind in {kind for kind, _ in by_name.values()}
            continue
        assert default in (None, by_name[argument][1]), argument
        assert kind == "KEYWORD_ONLY" or now[place][:2] == [argument, kind]
    added = by_name.keys() - {argument for argument, _, _ in before}
    assert all(by_name[argument][1] or by_name[argument][0].startswith("VAR") for argument in added)


@pytest.mark.parametrize("before", RELEASED["answers"], ids=lambda it: f"{it['call'][0]} {it['call'][2].get('model')}")
def test_an_answer_is_the_same(before):
    now = survey.answer(*before["call"])
    assert set(before["attributes"]) <= set(now["attributes"])
    for name, variable in before["variables"].items():
        found = now["variables"][name]
        assert (list(found["dims"]), found["units"]) == (variable["dims"], variable["units"]), name
        # A derivative is a difference quotient, which magnifies the last bits.
        tolerance = 1e-6 if name.startswith("dln") else 1e-9
        np.testing.assert_allclose(found["values"], variable["values"], rtol=tolerance, err_msg=name)
