import pytest

import fastsol as fs
from fastsol.substances import phase, structures
from tests.expecting import expects


@pytest.mark.parametrize(
    ("name", "cas"),
    [
        ("MDEA", "105-59-9"),
        ("DEA", "111-42-2"),
        ("AMP", "124-68-5"),
        ("MIBK", "108-10-1"),
        ("PG", "57-55-6"),
        ("cholecalciferol", "67-97-0"),
        ("quetiapine fumarate", "111974-72-2"),
        ("erythromycin stearate", "643-22-1"),
        ("phytol", "150-86-7"),
        ("alanine", "56-41-7"),
        ("sugar", "57-50-1"),
        ("table salt", "7647-14-5"),
        ("naoh", "1310-73-2"),
        ("MgSO4", "7487-88-9"),
        ("HF", "7664-39-3"),
        ("NOCl", "2696-92-6"),
        ("iron", "7439-89-6"),
        ("furan", "110-00-9"),
        ("XYLITOL", "87-99-0"),
    ],
)
def test_names_of_this_field(name, cas):
    assert fs.substance(name).cas == cas


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("CCO", "as a SMILES it is ethanol, and as a formula cobalt carbide"),
        ("C1CCCCC1", "as a SMILES it is cyclohexane"),
        ("PO", "propylene oxide.*polonium"),
        ("TEA", "triethanolamine or triethylamine"),
        ("MDMA", "no abbreviation that fastsol lists"),
        ("polystyrene", "styrene .*monomer"),
        ("polyethylene", "monomer"),
        ("diphosphate tetrasodium", "its parent"),
        ("oxalic acid 2-hydrate", "anhydrous"),
        ("trans-1,4-cyclohexanediol", "isomer"),
        ("griseofulvim", "did you mean 'griseofulvin'"),
        ("a" * 3000, "too large"),
        ("wa\0ter", "NUL"),
    ],
)
def test_no_other_substance_stands_in(name, message):
    with pytest.raises(fs.InputError, match=message):
        fs.substance(name)


def test_a_refused_name_can_be_described():
    assert fs.substance("polystyrene", M="1.5 kg/mol").cas is None


def test_every_listed_solid_resolves_to_a_solid_of_its_own():
    found = [fs.substance(name) for name in phase.solids()]
    assert len({solid.key for solid in found}) == len(found) > 2400
    assert all(solid.smiles and 0.03 < solid.M < 3 for solid in found)


def test_no_name_in_the_table_has_two_owners():
    names = [name.lower() for entry in structures.entries() for name in entry.names.split("|") if name[:1] not in "~"]
    assert len(set(names)) == len(names)


@pytest.mark.parametrize("name", ["ofloxacin", "cyromazine", "tristearin"])
def test_solids_are_solids(name):
    assert phase.is_solid(fs.substance(name))


def test_a_structure_alone_tells_a_plain_liquid_from_a_solid():
    solids, liquids = ["O=C(O)c1ccc(F)c(NC(C)=O)c1", "NC(=O)CCCC(N)=O"], ["CCCCOCC(C)C", "CCC(F)C", "CCCCCC(=O)OCC=C"]
    assert [phase.is_solid(fs.substance(s, smiles=s)) for s in solids + liquids] == [True] * 2 + [False] * 3


def test_runaway_estimates_are_dropped():
    fat = fs.substance("tristearin")
    assert (fat.Tc, fat.Tb) == (None, None)


def test_a_smiles_gives_mass_formula_and_identity():
    new = fs.substance("compound 7", smiles="Fc1cc(O)ccc1NC(=O)CC")
    assert (new.formula, new.cas, new.Tm) == ("C9H10FNO2", None, None)
    assert pytest.approx(0.18318, abs=1e-5) == new.M
    assert new.key == fs.substance("batch 2", smiles=" CCC(=O)Nc1ccc(O)cc1F").key
    assert fs.substance("solvent 1", smiles="OCC").Tb == fs.substance("ethanol").Tb
    assert fs.substance("ethanol").smiles == "CCO"


@expects("is not that of")
def test_the_structure_outranks_the_name():
    with pytest.warns(fs.FastsolWarning, match="is not that of naphthalene"):
        other = fs.substance("naphthalene", smiles="CCC(=O)Nc1ccc(O)cc1F")
    assert (other.cas, other.Tm) == (None, None)
    assert fs.substance("naphthalene", smiles="C1=CC=C2C=CC=CC2=C1").cas == "91-20-3"


@pytest.mark.parametrize(
    ("smiles", "message"),
    [
        ("C1CC", "not a SMILES"),
        ("CCO ethanol", "one word"),
        ("", "one word"),
        ("C(C)(C)(C)(C)C", "valence"),
        ("CC(=O)[O-]", "is an ion"),
        ("*CC*", "wildcard"),
        ("C" * 1001, "1,000 characters"),
        ("C1CC1" * 41, "rings"),
        (7, "as text"),
    ],
)
def test_a_bad_smiles_is_refused_quietly(smiles, message, capfd):
    with pytest.raises(fs.InputError, match=message):
        fs.substance("compound 7", smiles=smiles)
    assert capfd.readouterr().err == ""
