"""The known names that are close to an unknown one."""

import difflib
from collections.abc import Sequence
from functools import cache

import numpy as np

from fastsol.substances import common, database
from fastsol.substances.common import fold

_BINS = 32  # one for each letter; other characters share them
_SHORTLIST = 12
_LONGEST = 80


def _letters(names: Sequence[str]) -> np.ndarray:
    """How often each letter occurs in each name."""
    codes = np.frombuffer("".join(names).encode("ascii", "replace"), np.uint8)
    rows = np.repeat(np.arange(len(names)), [len(name) for name in names])
    return np.bincount(rows * _BINS + codes % _BINS, minlength=len(names) * _BINS).reshape(-1, _BINS).astype(np.int16)


@cache
def _by_initials() -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for name in database.main_names():
        if 5 < len(name) <= _LONGEST:
            groups.setdefault(name[:2], []).append(name)
    return groups


@cache
def _candidates(initials: str | None) -> tuple[list[str], np.ndarray]:
    """The database's names that start so; or the common ones."""
    names = list(common.names()) if initials is None else _by_initials().get(initials, [])
    return names, _letters(names) if names else np.zeros((0, _BINS), np.int16)


def _closest(name: str, initials: str | None, cutoff: float) -> list[str]:
    """Comparing letters first leaves difflib, which is slow, only a few names."""
    names, letters = _candidates(initials)
    nearest = np.argsort(np.abs(letters - _letters([name])).sum(axis=1), kind="stable")[:_SHORTLIST]
    return difflib.get_close_matches(name, [names[k] for k in nearest], cutoff=cutoff)


def close_to(name: str) -> list[str]:
    if len(name) > _LONGEST:
        return []
    close = [common.names()[key].name for key in _closest(fold(name), None, 0.75)]
    return list(dict.fromkeys(close or _closest(name.lower(), name[:2].lower(), 0.8)))
