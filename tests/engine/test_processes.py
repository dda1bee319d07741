"""The kernel cache, threads, forks and interrupts, in processes of their own."""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import fastsol as fs
from tests.expecting import FLAGGED, expects

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and signals")
FIRST_ANSWER = """
import logging, sys, fastsol as fs
logging.basicConfig(level="INFO", stream=sys.stdout)
print(float(fs.lir.quartic("ammonia", "water", 300.0, k12=0.0, k12_slope=1e-3).a))
"""


def start(code, folder=None, **environment):
    kept = {key: value for key, value in os.environ.items() if not (environment and "CACHE" in key)}
    command = [sys.executable, "-B", "-W", "ignore", "-c", textwrap.dedent(code)]
    return subprocess.Popen(command, cwd=folder, env=kept | environment, stdout=subprocess.PIPE, text=True)


def output(process):
    printed = process.communicate(timeout=300)[0]
    assert process.returncode == 0
    return printed


def test_the_cache_survives_cold_starts_at_once_and_is_never_stale(tmp_path):
    shutil.copytree(Path(fs.__file__).parent, tmp_path / "fastsol")
    (tmp_path / "file").touch()
    # No home or cache folder can be made below a file, whoever runs this.
    homeless = {
        "HOME": str(tmp_path / "file/home"),
        "XDG_CACHE_HOME": str(tmp_path / "file/cache"),
        "TMPDIR": str(tmp_path),
    }

    def run():
        return start(FIRST_ANSWER, tmp_path, **homeless)

    cold = [output(process) for process in [run(), run()]]
    assert "Compiling" in "".join(cold)
    warm = output(run())
    assert "Compiling" not in warm and all(text.endswith(warm) for text in cold)

    [cached] = tmp_path.glob("fastsol-*/*.kernel")
    cached.write_bytes(cached.read_bytes()[:5000])
    assert output(run()).endswith(warm)

    helper = tmp_path / "fastsol/system/k12_line.py"
    helper.write_text(helper.read_text().replace("298.15", "200.0"))
    assert not output(run()).endswith(warm)


def test_a_warm_first_answer_imports_nothing_slow():
    fs.solubility("ammonia", "water", 300, 1e5)
    code = """
    import sys, fastsol as fs
    fs.solubility("NH3", "water", [300, 310], 1e5, model="lir")
    print(*{"CoolProp", "chemicals", "thermo", "matplotlib", "scipy.optimize", "dask.array"} & set(sys.modules))
    """
    assert output(start(code)).strip() == ""


@expects(FLAGGED)
def test_calls_from_several_threads():
    def solve(k12):
        return fs.solubility(
            "ammonia", "water", np.linspace(280, 370, 200), np.geomspace(1e5, 1e6, 400), model="lir", k12=k12
        ).x

    values = np.linspace(-0.15, -0.05, 8)
    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_array_equal(list(pool.map(solve, values)), list(map(solve, values)))


@posix
def test_calls_after_a_fork():
    code = """
    import multiprocessing, numpy as np, fastsol as fs
    def solve(with_henry):
        T, P = np.linspace(300, 370, 300), np.geomspace(1e5, 9e5, 300)
        grid = fs.solubility("ammonia", "water", T, P, threads=2, model="lir")
        return float(grid.x.sum()), float(fs.henry("N2", "benzene", 300, model="lir").H) if with_henry else 0
    first = solve(0)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        print(pool.map(solve, [0, 1]) == [first, solve(1)])
    """
    assert output(start(code)).strip() == "True"


@posix
def test_ctrl_c_stops_a_solve_between_blocks():
    code = """
    import signal, threading, numpy as np
    from fastsol.grid.planning import make_plan
    from fastsol.system.questions import SOLUBILITY
    signal.signal(signal.SIGINT, signal.default_int_handler)
    T, P = np.linspace(280, 370, 8000), np.geomspace(1e5, 1e6, 8000)
    plan = make_plan(SOLUBILITY, "ammonia", "water", {"T": T, "P": P}, "lir", {})
    done = []
    def progress(points):
        done.append(points)
        if len(done) == 1:
            print("started", flush=True)
    try:
        plan.solve(threads=2, progress=progress)
    except KeyboardInterrupt:
        print(sum(done) / plan.grid.size, threading.active_count())
    """
    process = start(code)
    assert process.stdout.readline() == "started\n"
    process.send_signal(signal.SIGINT)
    share, threads = output(process).split()
    assert float(share) < 0.5 and threads == "1"


IDEAL = """
import warnings, fastsol as fs
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    x = fs.solubility("naphthalene", "toluene", [290, 300], model="ideal", derivatives=["T"]).dlnx_dT.sum().item()
print(f"{x:.9g}", *(warning.message for warning in caught))
"""


def ideal():
    return f"{fs.solubility('naphthalene', 'toluene', [290, 300], model='ideal', derivatives=['T']).dlnx_dT.sum():.9g}"


@pytest.mark.parametrize(
    ("change", "consequence"),
    [
        ("import numba.core.compiler as module; del module.CompileResult._reduce", "are not cached"),
        ("import fastsol.engine.numba_internals as module; module._OPTIONS['gone'] = True", "compile more slowly"),
    ],
)
def test_kernels_still_compile_if_numba_changes_inside(tmp_path, change, consequence):
    printed = output(start(change + IDEAL, FASTSOL_CACHE=str(tmp_path)))
    assert printed.startswith(ideal()) and consequence in printed and not list(tmp_path.iterdir())


@posix
def test_only_a_private_cache_is_loaded_and_a_bad_file_is_replaced(tmp_path):
    folder = tmp_path / "new/cache"
    environment = {"FASTSOL_CACHE": str(folder), "TMPDIR": str(tmp_path)}
    assert output(start("import os; os.umask(0)" + IDEAL, **environment)).strip() == ideal()
    [cached] = folder.iterdir()
    assert not (folder.stat().st_mode | cached.stat().st_mode) & 0o077

    marking = f"cos\nmkdir\n(V{tmp_path / 'loaded'}\ntR.".encode()  # a pickle that makes a folder, and is no kernel
    cached.write_bytes(hashlib.sha256(marking).digest() + marking)
    folder.chmod(0o777)
    assert "others can write" in output(start(IDEAL, **environment)) and not (tmp_path / "loaded").exists()
    folder.chmod(0o700)
    assert output(start(IDEAL, **environment)).strip() == ideal() and (tmp_path / "loaded").exists()


def test_switching_the_compiler_off_gets_one_line():
    arguments = [sys.executable, "-m", "fastsol", "solve", "NH3", "water", "-T", "300"]
    done = subprocess.run(arguments, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1) and "NUMBA_DISABLE_JIT" in done.stderr
