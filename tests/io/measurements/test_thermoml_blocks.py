"""Blocks of ThermoML with the schema's own spellings. The numbers are made up."""

import numpy as np
import pytest

import fastsol as fs
from tests.expecting import expects

WATER, MEA = 18.015, 61.083  # g/mol
SOLID, VAPOUR = [("Liquid", None), ("Crystal", 1)], [("Liquid", None), ("Gas", None)]
pytestmark = expects("give no pressure")


def compound(number):
    return f"<RegNum><nOrgNum>{number}</nOrgNum></RegNum>" if number else ""


def block(count, phases, measured, *variables, solvent=None):
    """One row at 298.15 K. The property and each variable are a name, a compound's number and a value."""
    name, number, value = measured
    variables = list(enumerate([("Temperature, K", None, 298.15), *variables], 1))
    return "".join(
        [
            "<PureOrMixtureData>",
            *(f"<Component>{compound(k + 1)}</Component>" for k in range(count)),
            f"<Property><nPropNumber>1</nPropNumber><Property-MethodID><ePropName>{name}</ePropName>{compound(number)}",
            "</Property-MethodID><PropPhaseID><ePropPhase>Liquid</ePropPhase></PropPhaseID>",
            f"<Solvent>{compound(solvent)}</Solvent>" if solvent else "",
            "</Property>",
            *(f"<PhaseID><ePhase>{phase}</ePhase>{compound(pure)}</PhaseID>" for phase, pure in phases),
            *(
                f"<Variable><nVarNumber>{k}</nVarNumber><VariableID><eType>{kind}</eType>{compound(of)}</VariableID>"
                "<VarPhaseID><eVarPhase>Liquid</eVarPhase></VarPhaseID></Variable>"
                for k, (kind, of, _) in variables
            ),
            "<NumValues>",
            *(
                f"<VariableValue><nVarNumber>{k}</nVarNumber><nVarValue>{stated}</nVarValue></VariableValue>"
                for k, (_, _, stated) in variables
            ),
            f"<PropertyValue><nPropNumber>1</nPropNumber><nPropValue>{value}</nPropValue></PropertyValue>",
            "</NumValues></PureOrMixtureData>",
        ]
    )


@pytest.fixture
def read(tmp_path):
    def read(names, *blocks, formula="", **arguments):
        compounds = "".join(
            f"<Compound>{compound(k)}<sCommonName>{name}</sCommonName>"
            f"<sFormulaMolec>{formula * (k == 1)}</sFormulaMolec></Compound>"
            for k, name in enumerate(names, 1)
        )
        (tmp_path / "file.xml").write_text(f"<DataReport>{compounds}{''.join(blocks)}</DataReport>")
        return fs.read_measurements(tmp_path / "file.xml", **arguments)

    return read


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("Henry's Law constant (mole fraction scale), kPa", 165e3),
        ("Henry's Law constant (molality scale), kPa*kg/mol", 165 * WATER),
        ("Henry's Law constant (amount concentration scale), kPa*dm3/mol", 165 * WATER / 0.997),
        ("Ostwald coefficient", 0.8315),
        ("Bunsen coefficient", 0.7618),
    ],
)
def test_henrys_constants(read, name, value):
    data = read(["carbon dioxide", "water"], block(2, VAPOUR, (name, 1, value), ("Mole fraction", 1, 0)))
    assert data.H.item() == pytest.approx(165e6, rel=2e-3)


def test_a_henrys_constant_does_not_hide_the_solubility_beside_it(read):
    columns = (("Mole fraction", 1, 6e-4), ("Henry's Law constant (mole fraction scale), kPa", 1, 165e3))
    blocks = [block(2, VAPOUR, column, ("Pressure, kPa", None, 101)) for column in columns]
    with pytest.warns(fs.FastsolWarning, match="H_unit"):
        assert read(["carbon dioxide", "water"], *blocks).x == 6e-4
    with pytest.warns(fs.FastsolWarning, match="left out"):
        assert read(["carbon dioxide", "water"], *blocks, H_unit="kPa").H == 165e6


@pytest.mark.parametrize(
    ("variable", "value", "basis"),
    [
        ("Solvent: Mass fraction", 0.25, "mass"),
        ("Solvent: Amount ratio of component to other component of binary solvent", 1 / 3, "mole"),
        ("Solvent: Volume ratio of component to other component of binary solvent", 1 / 3, "volume"),
        ("Mole fraction", 0.2, "mole"),
    ],
)
def test_a_mixed_solvent(read, variable, value, basis):
    data = read(["urea", "water", "ethanol"], block(3, SOLID, ("Mole fraction", 1, 0.2), (variable, 3, value)))
    assert (data.x, data.solvent, data.ethanol.basis) == (0.2, "water", basis)
    assert data.ethanol.item() == pytest.approx(0.25)


def test_a_molality_is_per_the_solvent_that_the_block_names(read):
    amine = ("Molality, mol/kg", 3, 5)
    data = read(["carbon dioxide", "water", "MEA"], block(3, VAPOUR, ("Molality, mol/kg", 1, 2), amine, solvent=2))
    assert data.x.item() == pytest.approx(2 / (2 + 5 + 1000 / WATER), rel=1e-4)
    data = read(["carbon dioxide", "water", "MEA"], block(3, VAPOUR, ("Molality, mol/kg", 1, 2), amine))
    assert data.x.item() == pytest.approx(2 / (2 + (5 + 1000 / WATER) / (1 + 5e-3 * MEA)), rel=1e-4)


def test_the_files_formula_gives_an_unknown_compounds_molar_mass(read):
    data = read(["our new compound", "water"], block(2, SOLID, ("Mass fraction", 1, 0.5)), formula="C10H8")
    assert data.x.item() == pytest.approx(WATER / (WATER + 128.17), rel=1e-4)


def test_rows_at_several_pH_are_not_pooled_silently(read):
    blocks = [block(2, SOLID, ("Mole fraction", 1, x), ("pH", None, pH)) for x, pH in ((0.01, 2), (0.05, 9))]
    with pytest.warns(fs.FastsolWarning, match="'pH'"):
        np.testing.assert_array_equal(read(["glycine", "water"], *blocks).pH, [2, 9])
