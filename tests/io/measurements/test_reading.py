"""Measurement files as people save them. Each must give the same points as the clean one, or name what is unclear."""

# ruff: noqa: E501 (a file's content reads best on one line)

import io
import warnings
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fastsol as fs
from tests.expecting import expects

T = np.array([308.15, 308.15, 318.15, 318.15])
P = np.array([10.5e6, 20e6, 10.5e6, 20e6])
X = np.array([1.2e-4, 3.45e-4, 0.8e-4, 4.1e-4])
CLEAN = "T/K,P/MPa,y\n308.15,10.5,0.00012\n308.15,20,0.000345\n318.15,10.5,0.00008\n318.15,20,0.00041\n"
BODY = CLEAN.partition("\n")[2]
SCALED = "35,105,1.2\n35,200,3.45\n45,105,0.8\n45,200,4.1\n"


@pytest.fixture
def read(tmp_path):
    def read(content, **arguments):
        path = tmp_path / "measurements"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return fs.read_measurements(path, **arguments)

    return read


def assert_clean(data, left_out=0):
    data = data.sortby(["T", "P"])
    for name, expected in (("T", T), ("P", P), ("x", X)):
        np.testing.assert_allclose(data[name], expected, rtol=1e-12)
        assert data[name].dims == ("point",)
    assert data.rows_left_out == left_out


FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "pipes": CLEAN.replace(",", " | "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and tabs": CLEAN.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": "".join(
        f'"{line}"\n' for line in CLEAN.replace(",", '";"').replace(".", ",").split()
    ).replace(";", ","),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "titles and comments": "Table 2, run of 2024-03-01\n\n# pump 2, 5 mL/min\n"
    + CLEAN.replace("\n318", "\n,,\n# next day\n318"),
    "footnote": CLEAN + "\nStandard uncertainties: u(T) = 0.1 K and u(p) = 0.05 MPa\n",
    "header as a comment": "# " + CLEAN,
    "margins": "".join(f",,{line},,\n" for line in CLEAN.split()),
    "index column": "".join(f"{number or ''},{line}\n" for number, line in enumerate(CLEAN.split())),
    "units on their own row": "Temperature,Pressure,Mole fraction\nK,MPa,-\n" + BODY,
    "header repeated": CLEAN.replace("318.15,10.5", "T/K,P/MPa,y\n318.15,10.5"),
    "units change": "T/K,P/MPa,y\n308.15,10.5,1.2e-4\n308.15,20,3.45e-4\nt/°C,P/bar,10^4 y\n45,105,0.8\n45,200,4.1\n",
    "temperature once": "T/K,P/MPa,y\n308.15,10.5,1.2e-4\n,20,3.45e-4\n318.15,10.5,8e-5\n,20,4.1e-4\n",
    "temperature on its own row": "T/K,P/MPa,y\n308.15,,\n,10.5,1.2e-4\n,20,3.45e-4\n318.15,,\n,10.5,8e-5\n,20,4.1e-4\n",
    "ditto marks": 'T/K,P/MPa,y\n308.15,10.5,1.2e-4\n",20,3.45e-4\n318.15,10.5,8e-5\n",20,4.1e-4\n',
    "temperature as a heading": "P/MPa,y\nT = 308.15 K\n10.5,1.2e-4\n20,3.45e-4\nt = 45 °C\n10.5,8e-5\n20,4.1e-4\n",
    "a table for each temperature": "T = 308.15 K\nP/MPa,y\n10.5,1.2e-4\n20,3.45e-4\n\nT = 318.15 K\nP/MPa,y\n10.5,8e-5\n20,4.1e-4\n",
    "a column for each temperature": "P/MPa,10^4 y (308.15 K),10^4 y (318.15 K)\n10.5,1.2,0.8\n20,3.45,4.1\n",
    "an uncertain heading": "P/MPa,y\nT = (308.15 ± 0.05) K\n10.5,1.2e-4\n# trap cooled to 5 °C\n20,3.45e-4\nt = 45 ± 0.5 °C\n10.5,8e-5\n20,4.1e-4\n",
    "temperatures under a merged header": 'P/MPa,"Solubility, y",\n,308.15 K,318.15 K\n10.5,1.2e-4,8e-5\n20,3.45e-4,4.1e-4\n',
    "temperatures over pairs of columns": "T = 308.15 K,,T = 318.15 K,\nP/MPa,y,P/MPa,y\n10.5,1.2e-4,10.5,8e-5\n20,3.45e-4,20,4.1e-4\n",
    "a factor on its own row": "t/°C,P/bar,y\n,,(×10^4)\n" + SCALED,
    "powers without brackets": "T/K,P/MPa,y\n308.15 ± 5e-2,10.5,1.2 ± 0.1 × 10^-4\n308.15,20,34 ± 1 × 10^-5\n318.15,10.5,0.8±0.03E-4\n318.15,20,0.00041 ± 2e-5\n".replace(
        "34 ", "34.5 "
    ),
    "a cosolvent": "".join(
        f"{line},{more}\n" for line, more in zip(CLEAN.split(), ["cosolvent (mol%)", *"3333"], strict=True)
    ),
    "side by side": "T/K,P/MPa,y,T/K,P/MPa,y\n308.15,10.5,1.2e-4,318.15,10.5,8e-5\n308.15,20,3.45e-4,318.15,20,4.1e-4\n",
    "written powers": "T/K;P/MPa;y\n308.15;10.5;1.2×10⁻⁴\n308.15;20;3.45 x 10^-4\n318.15;10.5;8·10−5\n318.15;20;4.1E-04\n",
    "units in cells": "T,P,y\n35 °C,105 bar,120 ppm\n35 °C,20 MPa,0.0345 %\n318.15 K,105 bar,8e-5\n45°C,200bar,4.1e-4\n",
    "thousands": 'T/K,P/kPa,y\n308.15,"10,500",1.2e-4\n308.15,20 000,3.45e-4\n318.15,"10,500.0",8e-5\n318.15,20\'000,4.1e-4\n',
    "other columns": "".join(
        f"{line},{more}\n"
        for line, more in zip(CLEAN.split(), ["y calc,rho/(kg/m3),u(T)/K"] + ["0.1,700,0.1"] * 4, strict=True)
    ),
}


@pytest.mark.parametrize("form", FORMS)
@expects("'cosolvent .* is not used")
def test_layouts(read, form):
    assert_clean(read(FORMS[form]))


@pytest.mark.parametrize(
    "header",
    [
        "t (°C),p [bar],10^4 y",
        "T/°C,P/bar,y×10⁴",
        "Temp. (deg C),Pressure (bar),y2 x 10^4",
        "T_C,P_bar,10⁴·y₂",
        "θ/℃,p/bar,y (×10⁻⁴)",
        "TEMPERATURE [C],PRESSURE [BAR],Mole fraction *1e4",
        "t / ºC,P / 10^5 Pa,y/10^-4",
    ],
)
def test_headers(read, header):
    assert_clean(read(f"{header}\n{SCALED}"))


@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850", "gb18030", "cp949"],
)
def test_encodings(read, encoding):
    assert_clean(read(f"t (°C),p (bar),10^4 y\n{SCALED}".encode(encoding)))


@pytest.mark.parametrize(
    "cell", ["0.012 ± 0.001", "0.012+/-0.001", "(1.2 ± 0.1)×10⁻²", "0.012(1)", "1.2e-2 ± 1e-3", "1.2 ± 0.1 × 10^-2"]
)
def test_uncertainties_in_cells(read, cell):
    data = read(f"T/K;P/MPa;x\n300;1;{cell}\n")
    np.testing.assert_allclose([data.x[0], data.x_uncertainty[0]], [0.012, 0.001])


@given(st.floats(1e-12, 0.99), st.sampled_from(["{!r}", "{:.17e}", "{:.30f}", "{:.17E}"]), st.sampled_from(".,"))
def test_any_number_comes_back(tmp_path_factory, x, style, mark):
    path = tmp_path_factory.mktemp("numbers") / "one.csv"
    path.write_text(f"T/K;P/MPa;x\n300.5;1;{style.format(x)}\n".replace(".", mark))
    assert fs.read_measurements(path).x.item() == pytest.approx(x, rel=1e-15)


@pytest.mark.parametrize(
    ("content", "message", "arguments"),
    [
        ("T,P/MPa,y\n" + BODY, "T_unit=", {"T_unit": "K"}),
        ("T/K,P,y\n" + BODY, "P_unit=", {"P_unit": "MPa"}),
        ("T/K,P/mPa,y\n" + BODY, "P_unit=", {"P_unit": "MPa"}),
        ("T/K,P/MPa,solubility\n" + BODY, "x_unit=", {"x_unit": "mole fraction"}),
        ("t/°C,P/bar,y\n" + SCALED, "above 1.*x_unit=", {"x_unit": 1e-4}),
        ("T/K,P/MPa,y1,y2\n" + BODY.replace("\n", ",0.9\n"), "'y1', 'y2'; pass x_column=", {"x_column": "y1"}),
        ("Solubility y (×10^4)\nt/°C,P/bar,y\n" + SCALED, "factor for x; pass x_unit=", {"x_unit": 1e-4}),
        ("t/°C,P/bar,y\n" + SCALED + "y is multiplied by 10^4", "factor for x; pass x_unit=", {"x_unit": 1e-4}),
        (
            "T/K,P/MPa,Solubility,ethanol (mol%)\n" + BODY.replace("\n", ",3\n"),
            "x_column=",
            {"x_column": "Solubility", "x_unit": 1},
        ),
        ("T/K,P/MPa,a\n" + BODY, "x_column=", {"x_column": "a", "x_unit": 1}),
        (
            "P/MPa,T/K,y,P/MPa\n"
            + "".join(f"1,{line.split(',')[0]},{line.split(',')[2]},{line.split(',')[1]}\n" for line in BODY.split()),
            "P_column=",
            {"P_column": 4},
        ),
        (BODY, "T_column=", {"T_column": 1, "P_column": 2, "x_column": 3, "T_unit": "K", "P_unit": "MPa", "x_unit": 1}),
    ],
)
def test_a_doubt_names_the_argument_that_settles_it(read, content, message, arguments):
    with pytest.raises(fs.InputError, match=message):
        read(content)
    assert_clean(read(content, **arguments))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no measurements"),
        ("T/K,P/MPa,y\n", "no measurements"),
        ("T/K;P/kPa;y\n308;1,500;1e-4\n", "decimal="),
        ("T/K,P/barg,y\n" + BODY, "P_unit="),
        ("T/K,P/MPa,x (wt%)\n" + BODY, "mass fraction.*pass solute="),
        ("T/K,P/MPa,S (g/L)\n" + BODY, "g/L.*pass solute="),
        ("T/K,P/MPa,ln y\n308,10,8.1\n", "above 1"),
        ("P/MPa,y\n10,1e-4\n", "temperature"),
        ("Ibuprofen (melting point 76 °C, Tc = 765 K)\nP/MPa,y\n10,1e-4\n", "temperature"),
        ("T/K,P/MPa,y\n" + ",10,1e-4\n308,15,2e-4\n,20,3e-4\n" * 2, "first row"),
        *((f"T/K,P/MPa,x ({unit})\n" + BODY, "converting.*pass sol") for unit in ("% m/m", "Gew.-%", "ppm w", "mM")),
        (b"\xd0\xcf\x11\xe0 and so on", "save it as xlsx"),
        (b"PK\x03\x04 and so on", "not a readable xlsx"),
        (bytes(range(256)), "not text"),
        ("<html><body/></html>", "not ThermoML"),
        ("<DataReport>", "not well-formed"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><DataReport>&b;</DataReport>', "never expanded"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(fs.InputError, match=message):
        read(content)


def test_a_file_past_the_limit_is_refused(read):
    with pytest.raises(fs.InputError, match="limit is 20 MB"):
        read(b"1" * 20_000_001)
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("xl/sharedStrings.xml", bytes(100_000_001))
    with pytest.raises(fs.InputError, match="too large"):
        read(archive.getvalue())


def test_rows_left_out_are_counted_and_reported(read):
    bad = "328.15,10,n.d.\n328.15,15,\n328.15,20,0\n328.15,25,<1e-6\n328,15,30,0,001\n328.15,?,1e-4\n"
    with pytest.warns(fs.FastsolWarning, match=r"6 rows left out.*line 6"):
        assert_clean(read(CLEAN + bad), left_out=6)


@pytest.mark.parametrize("label", ["Total", "mean:", "Std."])
@expects("rows left out")
def test_a_summary_row_is_no_measurement(read, label):
    rows = "".join(f"a,{line}\n" for line in CLEAN.split())
    assert_clean(read(f"{rows}{label},313.15,15.25,0.00024\n"), left_out=1)


def test_a_stray_byte_in_utf8(read):
    assert_clean(read(b"caf\xe9\n" + f"t (°C),p (bar),10^4 y\n{SCALED}".encode()))


@expects("give no pressure", "is taken from the text", "holds .* systems", "may give a factor")
def test_conditions_in_prose(read):
    assert pytest.approx(101300) == read("Measured at p = 101.3 ± 0.5 kPa\nT/K,x\n300,0.1\n").P
    assert read("Standard uncertainties u(T) = 0.05 K; u(p) = 2 kPa\nT/K,x\n300,0.1\n").P == 101325
    with pytest.warns(fs.FastsolWarning, match="T = 35 °C is taken from the text in line 1"):
        assert read("Our dye at 35 °C\nP/MPa,y\n10,1e-4\n")["T"] == 308.15
    assert read("Our dye in CO2, 35 °C\nP/MPa,y\n10,1e-4\n")["T"] == 308.15
    assert read("Temperature:,35,°C\nP/MPa,y\n10,1e-4\n")["T"] == 308.15
    assert read("Dried at 80 °C\nP/MPa,y\n10,1e-4\n", T="35 degC")["T"] == 308.15


@expects("rows left out")
def test_a_row_marked_as_a_comment_is_counted(read):
    assert_clean(read(CLEAN + "#318.15,30,0.0005\n"), left_out=1)


@pytest.mark.parametrize(("header", "cell"), [("100 ur(y)", "2"), ("ur(y)", "0.02"), ("RSD %", "2"), ("u(y)", "2e-6")])
def test_a_column_of_uncertainties(read, header, cell):
    assert read(f"T/K,P/MPa,y,{header}\n300,10,1e-4,{cell}\n").x_uncertainty == pytest.approx(2e-6)


@pytest.mark.parametrize("heading", ["Solvent: {}", "{}", "Naphthalene in {}", "in {}", "naphthalene (1) + {} (2)"])
@expects("give no pressure", "is taken from the text", "holds .* systems", "may give a factor")
def test_a_block_for_each_solvent(read, heading):
    content = f"T/K,x\n{heading.format('ethanol')}\n300,0.04\n{heading.format('Toluene')}\n300,0.3\n"
    assert read(content, solvent="toluene").x.values.tolist() == [0.3]
    assert read(content, solute="naphthalene", solvent="ethanol").x.values.tolist() == [0.04]


@expects("give no pressure", "is taken from the text", "holds .* systems", "may give a factor")
def test_an_unknown_heading_ends_the_block_of_a_known_solute(read):
    with pytest.warns(fs.FastsolWarning, match="'Our dye' are labelled so"):
        assert read("T/K,x\nCaffeine\n300,0.04\nOur dye\n300,0.3\n", solute="caffeine").x.size == 1


@expects("rows left out")
def test_one_missing_temperature_is_not_filled_in(read):
    assert_clean(read(CLEAN + ",30,0.0005\n"), left_out=1)


def test_no_pressure_is_one_atmosphere_with_a_warning(read):
    with pytest.warns(fs.FastsolWarning, match="1 atm"):
        assert read("T/K,x\n298.15,0.3\n").P == 101325
    assert read("T/K,x\n298.15,0.3\n", P="2 bar").P == 2e5


@pytest.mark.parametrize(
    "content",
    [
        "solute,T/K,P/MPa,y\ncaffeine,313,20,1e-5\n" + "".join(f"Naphthalene,{line}\n" for line in BODY.split()),
        "solute,T/K,P/MPa,y\ncaffeine,313,20,1e-5\nnaphthalene" + "".join(f",{line}\n" for line in BODY.split()),
        "Caffeine in CO2\nT/K,P/MPa,y\n313,20,1e-5\n\nNaphthalene in CO2\n" + CLEAN,
    ],
)
def test_several_systems(read, content):
    with pytest.warns(fs.FastsolWarning, match="2 systems.*solute="):
        assert read(content).x.size == 5
    assert_clean(read(content, solute="91-20-3"))
    with pytest.raises(fs.InputError, match="no row has the solute"):
        read(content, solute="ibuprofen")


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.active["A1"] = "Notes on the runs"
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"run {number}")
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_workbooks(read):
    rows = [["Results"], [], [None, "t (°C)", "p [bar]", "y×10⁶"], [None, 35, 105, 120], [None, None, "200", "345 ± 5"]]
    rows += [[None, 45, 105, 80], [None, None, 200, 410]]
    book = workbook(rows)
    book["run 1"].merge_cells("B4:B5")
    assert_clean(read(saved(book)))
    with pytest.raises(fs.InputError, match="sheet="):
        read(saved(workbook(rows, rows)))
    assert_clean(read(saved(workbook(rows[:4], rows)), sheet="run 2"))


def test_one_merged_cell_among_temperatures_written_out(read):
    book = workbook([["T/K", "P/MPa", "x"], *([300, P, 0.1] for P in range(1, 8)), [310, 1, 0.2], [None, 2, 0.3]])
    book["run 1"].merge_cells("A9:A10")
    assert read(saved(book))["T"][-1] == 310


def test_a_cell_shown_as_a_percentage_is_not_scaled_twice(read):
    book = workbook([["T/K", "P/MPa", "x (mol%)"], [300, 1, 0.012]])
    book["run 1"]["C2"].number_format = "0.0%"
    assert read(saved(book)).x.item() == pytest.approx(0.012)


def test_thermoml(read):
    def number(tag, short, index, value):
        return (
            f"<{tag}Value><n{short}Number>{index}</n{short}Number><n{short}Value>{value}</n{short}Value></{tag}Value>"
        )

    def variable(index, name):
        return f"<Variable><nVarNumber>{index}</nVarNumber><VariableID><eType>{name}</eType></VariableID></Variable>"

    first, second = (f"<RegNum><nOrgNum>{index}</nOrgNum></RegNum>" for index in (1, 2))
    rows = "".join(
        f"<NumValues>{number('Variable', 'Var', 1, t)}{number('Variable', 'Var', 2, p / 1e3)}"
        f"{number('Property', 'Prop', 1, x)}</NumValues>"
        for t, p, x in zip(T, P, X, strict=True)
    )
    data = read(f"""<?xml version="1.0"?><DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">
        <Compound>{first}<sCommonName>carbon dioxide</sCommonName></Compound>
        <Compound>{second}<sCommonName>caffeine</sCommonName></Compound>
        <PureOrMixtureData><Component>{first}</Component><Component>{second}</Component>
        <Property><nPropNumber>1</nPropNumber>
        <Property-MethodID><ePropName>Mole fraction</ePropName>{second}</Property-MethodID>
        <PropPhaseID><ePropPhase>Fluid (supercritical or subcritical phases)</ePropPhase></PropPhaseID></Property>
        <PhaseID><ePhase>Crystal</ePhase>{second}</PhaseID>
        {variable(1, "Temperature, K")}{variable(2, "Pressure, kPa")}{rows}</PureOrMixtureData></DataReport>""")
    assert_clean(data)
    assert (data.solute[0], data.solvent[0]) == ("caffeine", "carbon dioxide")


@expects("give no pressure", "is taken from the text", "holds .* systems", "may give a factor")
def test_the_tidy_published_files(data_folder, measurements):
    for path in data_folder.glob("*.csv"):
        data, expected = fs.read_measurements(path), measurements(path.stem)
        assert data.x.size + data.rows_left_out == len(expected), path.name
        expected = expected[(expected.x > 0) & (expected.x <= 1)]
        np.testing.assert_allclose([data["T"], data.x], [expected.T_K, expected.x], rtol=1e-12, err_msg=path.name)


@pytest.mark.parametrize(
    ("name", "arguments", "first"),
    [
        ("water-CO2.csv", {"T_unit": "K", "P_unit": "bar"}, (283.15, 101325, 0.000985)),
        ("extracted_solubility_data.csv", {"x_column": "y_H2O"}, (310.93, 13.79e5, 0.005007)),
        ("SCCO2 Drug Solubility Dataset1.csv", {"T_unit": "K", "P_unit": "bar"}, (308, 121.6e5, 2.3e-5)),
    ],
)
@expects("rows left out")
@expects("give no pressure", "is taken from the text", "holds .* systems", "may give a factor")
def test_published_files_as_their_owners_saved_them(data_folder, name, arguments, first):
    with pytest.raises(fs.InputError, match=r"_unit=|_column="):
        fs.read_measurements(data_folder / "as_saved" / name)
    data = fs.read_measurements(data_folder / "as_saved" / name, **arguments)
    np.testing.assert_allclose([data["T"][0], data.P[0], data.x[0]], first)


def test_a_published_thermoml_file(data_folder):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        data = fs.read_measurements(data_folder / "as_saved/j.tca.2011.04.002.xml")
    assert "not of a binary mixture" in str(caught[0].message)
    assert data.P.min() > 5e6 and data.x.max() < 0.01 and set(data.solvent.values) == {"carbon dioxide"}
