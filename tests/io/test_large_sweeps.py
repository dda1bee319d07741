import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster

import fastsol as fs
from fastsol.io import zarr_sweep
from fastsol.io.sweeps.sweep_file import read_sweep
from tests.expecting import expects

SWEEP = """
solute = "ammonia"
solvent = ["water", "glycerol", "methanol"]
model = "lir"
T = { start = 280, stop = 370, count = 50 }
P = { start = 5e4, stop = 2e6, count = 101 }
derivatives = ["T"]
convert = ["mass_fraction"]
"""
KILLED = """
import os, signal
from fastsol.io.sweeps import sweep_file
from fastsol.io import zarr_sweep
zarr_sweep.CHUNK_POINTS, done = 1000, []
def progress(points):
    done.append(points)
    if len(done) == 4:
        os.kill(os.getpid(), signal.SIGKILL)
zarr_sweep.write(sweep_file.read_sweep("sweep.toml"), "out.zarr", 1, progress=progress)
"""
pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")


@pytest.fixture
def in_memory(command, monkeypatch):
    monkeypatch.setattr(zarr_sweep, "CHUNK_POINTS", 1000)
    Path("sweep.toml").write_text(SWEEP)
    command("sweep", "sweep.toml")
    return xr.load_dataset("sweep.nc")


def assert_stored(expected):
    xr.testing.assert_allclose(xr.open_zarr("out.zarr").load(), expected, rtol=1e-9, atol=0)
    assert xr.open_zarr("out.zarr").attrs == expected.attrs and not Path("out.zarr.partial").exists()


def kill_partway():
    assert subprocess.run([sys.executable, "-W", "ignore", "-c", KILLED]).returncode == -signal.SIGKILL


@expects("has no fitted k12", "is left as invalid_input")
def test_a_killed_run_is_no_result_and_resumes_where_it_stopped(command, in_memory):
    kill_partway()
    for path in ("out.zarr", "out.zarr.partial", "out.zarr.partial/store"):
        with pytest.raises((FileNotFoundError, ValueError)):
            xr.open_zarr(path)
    with open("out.zarr.partial/journal", "a") as journal:
        journal.write("\n[4, [909, 0")  # cut short
    steps = []
    counts = zarr_sweep.write(read_sweep("sweep.toml"), "out.zarr", 2, progress=steps.append).counts
    assert len(steps) == 1 + 18 - 4 and sum(steps) == in_memory.x.size
    np.testing.assert_array_equal(counts, np.bincount(in_memory.status.values.ravel(), minlength=7))
    assert_stored(in_memory)


@expects("has no fitted k12", "is left as invalid_input")
def test_a_different_sweep_does_not_resume_and_an_earlier_result_stays(command, in_memory):
    command("sweep", "sweep.toml", "-o", "out.zarr")
    kill_partway()
    xr.testing.assert_allclose(xr.open_zarr("out.zarr").load(), in_memory)
    for other in (SWEEP.replace("370", "371"), SWEEP + "[parameters]\nk12 = -0.1"):
        Path("other.toml").write_text(other)
        assert "different sweep" in command("sweep", "other.toml", "-o", "out.zarr", code=1)
    command("sweep", "other.toml", "-o", "out.zarr", "--restart", "--plot", "figure.png")
    assert xr.open_zarr("out.zarr").k12 == -0.1


@expects("has no fitted k12", "is left as invalid_input")
def test_two_runs_cannot_write_one_store(command, in_memory):
    errors = []

    def second_run(points):
        errors.append(command("sweep", "sweep.toml", "-o", "out.zarr", code=1) if not errors else "")

    zarr_sweep.write(read_sweep("sweep.toml"), "out.zarr", 1, progress=second_run)
    assert "another run" in errors[0]
    assert_stored(in_memory)


@expects("has no fitted k12", "is left as invalid_input")
def test_a_cluster_with_cold_caches_and_a_killed_worker(command, in_memory, tmp_path):
    cold = {"FASTSOL_CACHE": str(tmp_path / "cold")}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, env=cold) as cluster,
        Client(cluster) as client,
    ):
        victims = list(client.run(os.getpid).values())[:1]

        def kill_one(points):
            while victims:
                os.kill(victims.pop(), signal.SIGKILL)

        zarr_sweep.write(read_sweep("sweep.toml"), "out.zarr", 1, cluster.scheduler_address, progress=kill_one)
        assert list((tmp_path / "cold").glob("lir-*"))
        assert_stored(in_memory)

        command("sweep", "sweep.toml", "-o", "out.zarr", "--scheduler", cluster.scheduler_address)
        assert_stored(in_memory)

        T = xr.DataArray(in_memory["T"].values, dims="T").chunk(7)
        lazy = fs.solubility("ammonia", "water", T, in_memory.P.values, model="lir")
        np.testing.assert_allclose(lazy.x, in_memory.x.sel(solvent="water"), rtol=1e-9)
