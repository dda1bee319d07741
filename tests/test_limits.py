"""Input past a limit is refused at once, and mangled input gives a result or an InputError."""

# ruff: noqa: E501 (a file's content reads best on one line)

import io
import os
import subprocess
import sys
import warnings
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fastsol as fs
from fastsol import limits
from fastsol.analysis.measures import concentration, henry
from fastsol.io.sweeps.sweep_file import read_sweep
from fastsol.machine import allowance, memory
from fastsol.units import to_si
from tests.conftest import ROOT

SWEEP = 'solute = "naphthalene"\nsolvent = "toluene"\nmodel = "ideal"\n'
# Each case runs with a gigabyte to spare, and the kernel ends the process after three seconds of its own work.
CAPPED = """
import resource, signal, sys, psutil, fastsol as fs
import openpyxl, scipy.stats
from fastsol.io.sweeps.sweep_file import read_sweep
fs.solubility("naphthalene", "toluene", "20 degF", "1 psi", model="ideal")
try:
    fs.substance("no such thing")
except fs.InputError:
    pass
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 10**9,) * 2)
def ideal(solvent="toluene", T=300, P=1e5, **keywords):
    return fs.solubility("naphthalene", solvent, T, P, model="ideal", **keywords)
for call in sys.argv[1:]:
    signal.setitimer(signal.ITIMER_VIRTUAL, 3)
    try:
        eval(call)
        print("accepted", flush=True)
    except fs.InputError as error:
        print(str(error)[-200:], flush=True)
"""


def workbook(rows):
    plain, packed = io.BytesIO(), io.BytesIO()
    openpyxl.Workbook().save(plain)
    with (
        zipfile.ZipFile(plain) as source,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            sheet = b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>%s</sheetData></worksheet>'
            target.writestr(name, sheet % rows if name.endswith("sheet1.xml") else source.read(name))
    return packed.getvalue()


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="needs a cap on memory")
def test_input_past_a_limit_is_refused_in_little_time_and_memory(tmp_path):
    files = {
        "wide.xlsx": workbook(b"<row>" + b"<c/>" * 24_000_000 + b"</row>"),
        "long.xlsx": workbook((b"<row>" + b"<c><v>1</v></c>" * 3 + b"</row>") * 700_000),
        "sparse.xlsx": workbook(b'<row r="900000000"><c><v>1</v></c></row>'),
        "blank.csv": b"\n" * 19_000_000,
        "title.csv": b"1" * 16_000 + b"\nT/K,P/bar,x\n300,1,0.1\n",
        "line.csv": b"1," * 5_000_000,
        "prose.csv": b"some words\n" * 100_000,
        "axis.toml": (SWEEP + "T = {start = 280, stop = 330, count = 400000000}").encode(),
        "key.toml": (SWEEP + "a." * 20_000 + "a = 1").encode(),
        "deep.toml": (SWEEP + "T = " + "[" * 200 + "]" * 200).encode(),
        "deeper.toml": (SWEEP + "T = " + "[" * 9000 + "]" * 9000).encode(),
    }
    calls = {
        f"{'read_sweep' if 'toml' in name else 'fs.read_measurements'}({name!r})": "the limit is" for name in files
    }
    calls |= {
        "ideal(P='1 bar*9**999999999')": "not a unit",
        "ideal(P='1 bar*hour**99999999/s**99999999')": "not a unit",
        "ideal(P='1 bar*(((h/s)**99)**99*s)**99')": "not a unit",
        "ideal(P='1 bar*9⁹⁹⁹⁹⁹⁹⁹⁹⁹')": "not a unit",
        "ideal(P='1 Pa*dB')": "'Pa*dB'",
        "ideal(P='1 b' + ' ' * 40000 + 'ar')": "the limit is",
        "ideal(T=range(10**12))": "the limit is",
        "ideal(T=range(1, 10**5), P=range(1, 10**5))": "GB of memory",
        "ideal(['toluene'] * 10**6)": "the limit is",
        "ideal(derivatives=iter(lambda: 'T', 0))": "the limit is",
        "ideal(threads=10**9)": "the limit is",
        "ideal([f'unheard-of {n}' for n in range(100)] + ['toluene'])": "accepted",
        "fs.sobol('naphthalene', 'toluene', 300, model='ideal', ranges={'P': (1e5, 2e5)}, samples=2**24)": "the limit is",
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    done = subprocess.run(
        [sys.executable, "-W", "ignore", "-c", CAPPED, *calls],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
    )
    answers = done.stdout.splitlines()
    assert len(answers) == len(calls), (list(calls)[len(answers)], done.stderr[-500:])
    assert [
        (call, answer) for (call, words), answer in zip(calls.items(), answers, strict=True) if words not in answer
    ] == []


def test_the_manual_states_every_limit():
    page = (ROOT / "docs/limits.md").read_text(encoding="utf-8")
    assert [limit for limit in limits.every() if f"| {limit.of} | {limit.most:,} {limit.unit} |" not in page] == []


@pytest.mark.parametrize(
    "files",
    [
        {
            "memory.max": "max",
            "job/memory.max": "3000000000",
            "job/memory.current": "2500000000",
            "job/memory.stat": "inactive_file 300000000",
            "job/cpu.max": "50000 100000",
        },
        {
            "memory/memory.limit_in_bytes": "1000000000",
            "memory/memory.usage_in_bytes": "200000000",
            "cpu/cpu.cfs_quota_us": "100000",
            "cpu/cpu.cfs_period_us": "100000",
        },
    ],
)
def test_a_containers_quotas_count(files, tmp_path, monkeypatch):
    for name, content in (files | {"own": "0::/job/step"}).items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(content)
    monkeypatch.setattr(allowance, "GROUPS", tmp_path)
    monkeypatch.setattr(allowance, "OWN_GROUPS", tmp_path / "own")
    assert allowance.free_memory() == 800_000_000 and allowance._processor_quota.__wrapped__() == 1


def test_conversions_are_inside_the_memory_check(command, monkeypatch):
    result = fs.solubility("naphthalene", "toluene", np.linspace(280, 330, 1000), model="ideal")
    monkeypatch.setattr(memory, "_ALWAYS_FITS", 0)
    monkeypatch.setattr(allowance, "free_memory", lambda: 30_000)
    with pytest.raises(fs.InputError, match="GB of memory"):
        fs.convert(result, "g/L")
    Path("a.toml").write_text(SWEEP + 'T = {start = 280, stop = 330, count = 1000}\nconvert = ["molality"]')
    assert "GB of memory" in command("sweep", "a.toml", code=1)


SCRAPS = st.sampled_from(
    [
        *"\n\t \",;.=[]{}()'#-+^*/%±×°\0\r<>&:",
        "**",
        "1e999",
        "nan",
        "-1",
        "0",
        "10^",
        "9" * 30,
        "true",
        "ln",
        "x",
        "T",
        "mol",
        "g/L",
        "ppm",
        "degC",
        "water",
        "x_CO2",
        "\u2028",
    ]
)


@st.composite
def mangled(draw, texts):
    text = draw(st.sampled_from(texts))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(text)))
        text = (
            text[:start] + draw(SCRAPS | st.text(max_size=2)) + text[start + draw(st.sampled_from([0, 0, 1, 3, 9])) :]
        )
    return text


def survives(call):
    with warnings.catch_warnings(action="ignore", category=fs.FastsolWarning):
        try:
            return call()
        except fs.InputError:
            return None


@settings(max_examples=300)
@given(mangled(["25 degC", "1.5e5 Pa", "0.001 1/K", "110 cm^3/mol", "g/100 g solvent", "log10(mol/L)", "mol/(kg bar)"]))
def test_mangled_units(text):
    for target in ("K", "Pa", "m^3/mol", "1"):
        assert isinstance(survives(lambda target=target: to_si(text, target, "value")), float | None)
    for parsed in (concentration.parse(text), henry.parse(text)):
        assert parsed is None or 0 < parsed.size < np.inf


SWEEPS = [
    SWEEP
    + 'T = { start = "20 degC", stop = "40 degC", step = "5 K" }\nP = [1e5, 2e5]\nconvert = ["molality"]\ninterval = true\n[parameters]\ndelta_Cp = 5\nsolute.Tm = [350, 353]\n[plot]\nkind = "map"',
    'solute = "urea"\nsolvent = { name = "water", amounts = { ethanol = ["10 wt%", "20 wt%"] } }\nmodel = "ideal"\nT = { values = [300], dimension = "run" }',
]


@settings(max_examples=200)
@given(mangled(SWEEPS))
def test_mangled_sweep_files(tmp_path_factory, text):
    (path := tmp_path_factory.getbasetemp() / "mangled.toml").write_text(text, encoding="utf-8")
    sweep = survives(lambda: read_sweep(path))
    assert sweep is None or sweep.plan.members


@settings(max_examples=400)
@given(
    mangled([path.read_text() for path in sorted((ROOT / "tests/data/faults").glob("*")) if path.suffix != ".toml"]),
    st.booleans(),
)
def test_mangled_measurements(tmp_path_factory, text, named):
    (path := tmp_path_factory.getbasetemp() / "mangled").write_text(text, encoding="utf-8")
    data = survives(lambda: fs.read_measurements(path, **{"solute": "CO2", "solvent": "water"} if named else {}))
    assert data is None or (np.isfinite(data["T"]).all() and ("H" in data or ((data.x > 0) & (data.x <= 1)).all()))
