"""Headers as laboratories write them, against mole fractions worked out by hand."""

import numpy as np
import pytest

import fastsol as fs
from tests.expecting import expects

UREA, WATER, CO2, MEA = 60.056, 18.015, 44.0095, 61.083  # g/mol
IN_WATER = {"solute": "urea", "solvent": "water"}
GAS = {"solute": "CO2", "solvent": "water"}
pytestmark = expects("give no pressure")


@pytest.fixture
def read(tmp_path):
    def read(content, **arguments):
        (tmp_path / "file").write_text(content, encoding="utf-8")
        return fs.read_measurements(tmp_path / "file", **arguments)

    return read


def x_of(urea, water):
    return pytest.approx(urea / UREA / (urea / UREA + water / WATER), rel=1e-4)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("g/100 g saturated solution", 20),
        ("g/100 g aqueous solution", 20),
        ("g/100 g of the solution", 20),
        ("Löslichkeit (g/100 g Lösung)", 20),
        ("g/100 g pure solvent", 25),
        ("g hydrate/100 g water", 25),
        ("100 w", 20),
        ("Solubility (wppm)", 2e5),
        ("mol/kgw", 250 / UREA),
        ("µmol/kg-H2O", 250e6 / UREA),
        ("Solubility (molal)", 250 / UREA),
        ("Solubility ± SD (wt%)", "20 ± 1"),
        ("Solubility (wt%; n=3)", 20),
    ],
)
def test_one_solution_under_many_headers(read, header, cell):
    assert read(f"T/K\t{header}\n300\t{cell}\n", **IN_WATER).x.item() == x_of(20, 80)


@pytest.mark.parametrize(
    "content",
    [
        "T,S\n°C,g/L\n25,150",
        "T,Solubility\n(°C),(mg/mL)\n25,150",
        "T/°C,solubility_mg_mL\n25,150",
        "T/°C,Solubility (mcg/mL)\n25,150000",
        "T/°C,Solubility g/L exp\n25,150",
        "T/°C,pH,S (g/L),yield (wt%)\n25,7,150,90",
        "T/°C,Solubility,Unit\n" + "25,150,g/L\n25,15,g/100 mL\n" * 5,
    ],
)
def test_layouts_of_a_concentration(read, content):
    np.testing.assert_allclose(read(content, **IN_WATER).x, read("T/°C,S (g/L)\n25,150", **IN_WATER).x.item())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("T/K,g/100 g at 300 K\n300,20", "solvent or of solution"),
        ("T/K,Solubility\n300,15 ppm", "x_unit="),
        ("T/K,Solubility (g/100 g ethanol)\n300,5", "per ethanol, but the solvent is water"),
        ("T/K,Solubility in ethanol (g/L)\n300,50", "no row has the solvent"),
        ("T/K,x1,S (g/L)\n300,0.2,50\n300,0.4,150", "make-up of the solvent"),
        ("T/K,x1,S (g/L)\n300,0.2,50\n310,0.2,70\n320,0.2,90", "make-up of the solvent"),
        ("T/K,P_H2O (kPa),x\n313,7,0.0004", "not the solute's partial pressure"),
        ("T/K,Solubility,H (kJ/mol)\n300,0.002,12", "x_unit="),
        ("T/K,Bunsen (mL/L)\n300,30", "H_unit="),
    ],
)
def test_what_would_be_a_guess_is_refused(read, content, message):
    with pytest.raises(fs.InputError, match=message):
        read(content, **IN_WATER)


@pytest.mark.parametrize(
    ("header", "cell", "unit"),
    [
        ("10^3 S (g/100 g)", 25e3, "g/100 g solvent"),
        ("10^3 S", 25e3, "g/100 g solvent"),
        ("logS", np.log10(250 / UREA), "mol/kg"),
        ("Solubility", "250 g/kg", "g/kg solvent"),
    ],
)
def test_the_users_unit_completes_the_header(read, header, cell, unit):
    assert read(f"T/K,{header}\n300,{cell}", x_unit=unit, **IN_WATER).x.item() == x_of(20, 80)


@pytest.mark.parametrize(("header", "density"), [("d (g/cm3)", 1.05), ("ρ/(kg·m⁻³)", 1050), ("Density (g/mL)", 1.05)])
def test_the_files_own_density_is_used(read, header, density):
    data = read(f"T/K,S (g/L),{header}\n300,210,{density}\n300,210,", **IN_WATER)
    assert data.x[0].item() == x_of(210, 840) and "density in the file" in data.conversions
    assert data.x[1] == read("T/K,S (g/L)\n300,210", **IN_WATER).x


def test_a_title_that_speaks_of_a_mass_fraction(read):
    with pytest.warns(fs.FastsolWarning, match="line 1 speaks of a mass fraction"):
        read(content := "Solubility as mass fraction\nT/K,x\n300,0.2", **IN_WATER)
    assert read(content, x_unit="mass fraction", **IN_WATER).x.item() == x_of(20, 80)


def test_a_column_that_the_user_names_is_not_also_the_pressure(read):
    assert read("T/K,10^-4 H (atm)\n298,0.2", H_column=2, H_unit="1e4 atm").H.item() == pytest.approx(2000 * 101325)


def test_a_header_may_name_the_solvent(read):
    assert read("T/K,x in water,x in ethanol\n300,0.26,0.04", solvent="ethanol").x.values.tolist() == [0.04]
    assert read("T/K,g/100 g water\n300,25", solute="urea").x.item() == x_of(20, 80)
    assert read("T/K,water solubility (wt%)\n300,20", **IN_WATER).x.item() == x_of(20, 80)
    with pytest.warns(fs.FastsolWarning, match="solvent's own fraction"):
        read("T/K,x (water)\n300,0.26", **IN_WATER)


def test_a_loading_is_per_the_part_that_it_names(read):
    content = "T/K,P/kPa,MEA (wt%),{}\n313,100,30,0.5"
    gas = 0.5 * 30 / MEA
    expected = pytest.approx(gas / (gas + 30 / MEA + 70 / WATER), rel=1e-4)
    for header in ("α (mol CO2/mol amine)", "mol CO2/mol MEA"):
        assert read(content.format(header), **GAS).x.item() == expected
    with pytest.raises(fs.InputError, match=r"per absorbent.*x_unit="):
        read(content.format("CO2 loading"), **GAS)
    assert read(content.format("CO2 loading"), x_unit="mol/mol MEA", **GAS).x.item() == expected


def test_the_parts_of_a_solvent(read):
    by_volume = read("T/K,ethanol (% v/v),x\n300,10,0.2\n310,20,0.21", **IN_WATER)
    assert by_volume.ethanol.values.tolist() == [0.1, 0.2] and by_volume.ethanol.basis == "volume"
    assert read("T/K,w_ethanol,w_water,x\n300,0.2,0.8,0.1", **IN_WATER).ethanol == 0.2
    salts = read("T/K,P/bar,salt,m_salt (mol/kg),x\n323,100,NaCl,1,0.015\n323,100,KCl,2,0.016")
    np.testing.assert_array_equal([salts.NaCl, salts.KCl], [[1, np.nan], [np.nan, 2]])
    assert read("T/K,P/bar,NaCl (g/kg water),x\n323,100,250,0.01").NaCl.item() == pytest.approx(0.2)
    brine = read("T/K,P/bar,mNaCl,mCO2\n323,100,2,0.75", **GAS)
    assert brine.NaCl == 2 and brine.x.item() == pytest.approx(0.75 / (0.75 + 1000 / WATER), rel=1e-4)
    for header in ("salinity (ppt)", "S (‰)"):
        assert read(f"T/°C,{header},O2 (µmol/kg)\n20,35,225", solute="O2", solvent="water").salinity == 35
    for header in ("I (mol/kg)", "Ethanol %", "Salinity (wt%)"):
        with pytest.warns(fs.FastsolWarning, match="is not used"):
            read(f"T/K,P/bar,{header},x\n323,100,1,0.015")


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("H2,1/MPa", 165),
        ("H_CO2 (MPa)", 165),
        ("Henry’s law constant (bar)", 1650),
        ("H/10^5 Pa", 1650),
        ("Kh (mol/L/atm)", 0.03399),
        ("Solubility (mol/L/atm)", 0.03399),
        ("S (mol/(kg bar))", 0.03364),
        ("He (kPa m3/kmol)", 2981),
        ("HLC (atm-m3/mol)", 0.02942),
        ("log Kaw", 0.0801),
    ],
)
def test_henrys_constant_under_many_headers(read, header, value):
    assert read(f"T/K\t{header}\n298.15\t{value}", **GAS).H.item() == pytest.approx(165e6, rel=2e-3)


@pytest.mark.parametrize(
    ("columns", "cells", "same_as"),
    [
        ("x,U(x)", "0.1,0.002", "x\n300,0.1 ± 0.001"),
        ("100 w,100 u(w)", "20,1", "w\n300,0.2 ± 0.01"),
        ("w,100 u(w)", "0.2,1", "w\n300,0.2 ± 0.01"),
        ("w (wt%),SD", "20,1", "w\n300,0.2 ± 0.01"),
        ("S (mg/L),SD (g/L)", "15000,1", "S (g/L)\n300,15 ± 1"),
        ("ln x,u(x)", "-3,0.001", f"x\n300,{np.exp(-3)} ± 0.001"),
        ("ln x,RSD %", "-3,2", "ln x\n300,-3 ± 0.02"),
        ("x,u(x),y,u(y)", "0.1,0.001,0.9,0.01", "x\n300,0.1 ± 0.001"),
        ("H/MPa,u(H)/kPa", "170,3000", "H/MPa\n300,170 ± 3"),
    ],
)
def test_an_uncertainty_in_its_own_unit(read, columns, cells, same_as):
    found, expected = (read(f"T/K,{text}", **IN_WATER) for text in (f"{columns}\n300,{cells}", same_as))
    name = "H_uncertainty" if "H" in expected else "x_uncertainty"
    assert found[name].item() == pytest.approx(expected[name].item(), rel=1e-6)


@pytest.mark.parametrize("columns", ["x,y,u(y)", "x,S (g/L),u(S)", "x,n,ΔH (kJ/mol)", "x (mol%),n,SD (%)"])
def test_the_uncertainty_of_something_else_is_not_taken(read, columns):
    assert "x_uncertainty" not in read(f"T/K,{columns}\n300,0.1,0.9,0.01", **IN_WATER)
