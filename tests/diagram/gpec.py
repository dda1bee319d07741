"""yaeos's global diagram, in a child process: its Fortran prints, and can hang or end the interpreter."""

import multiprocessing
import os
import signal
import time
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

import numpy as np

_PATIENCE = 4.0  # seconds of processor time for one binary


def _silence():
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)


def _solve(Tc, Pc, omega, k12):
    import yaeos

    signal.setitimer(signal.ITIMER_VIRTUAL, _PATIENCE)
    order = np.argsort(Tc)  # it wants the light component first
    rule = yaeos.QMR(k12 * (1 - np.eye(2)), np.zeros((2, 2)))
    started = time.process_time()
    found = yaeos.GPEC(yaeos.PengRobinson76(Tc[order], Pc[order] / 1e5, omega[order], rule))
    seconds = time.process_time() - started
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)

    def rows(names, fraction):
        parts = [part for name in names.split() if (part := getattr(found, name))]
        table = np.vstack([np.empty((0, 3)), *(np.c_[p["T"], 1e5 * np.array(p["P"]), fraction(p)] for p in parts)])
        table[:, 2] = table[:, 2] if order[0] else 1 - table[:, 2]
        return table[np.isfinite(table).all(axis=1)]

    return {
        "critical": rows("_cl21 _cl12 _cl_ll", lambda part: part["a"]),
        "llv": rows("_llv_21 _llv_12 _llv_ll", lambda part: part["x1"]),
        "end_point": rows("_cep21 _cep12 _cep_ll", lambda part: part["x"][0]),
        "seconds": seconds,
    }


class Gpec:
    """A callable from a binary to rows of T, P and one phase's x by kind, or to None where yaeos fails."""

    _pool = None

    def __call__(self, binary):
        self._pool = self._pool or ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _silence)
        try:
            return self._pool.submit(_solve, *binary).result()
        except (BrokenProcessPool, ValueError, IndexError):
            self.__exit__()
            return None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self._pool:
            self._pool.shutdown()
        self._pool = None
