"""The models by name, imported on first use.

Each folder beside this file is a family. Its `__init__.py` lists its `MODELS`, and may name its `CONSTANTS`, the
further kinds of constant that a substance can have.
"""

import importlib
import pkgutil
import re
from functools import cache
from pathlib import Path
from typing import Any

from fastsol.errors import unknown
from fastsol.substances import catalogue
from fastsol.system.model import Model


def _attribute(path: str) -> Any:
    module, _, name = path.rpartition(".")
    return getattr(importlib.import_module(module), name)


def _find_families() -> dict[str, str]:
    models: dict[str, str] = {}
    for found in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if found.ispkg:
            family = importlib.import_module(f"{__package__}.{found.name}")
            models |= {name: f"{family.__name__}.{path}" for name, path in getattr(family, "MODELS", {}).items()}
            if hasattr(family, "CONSTANTS"):
                catalogue.register(_attribute(f"{family.__name__}.{family.CONSTANTS}"))
    return models


MODELS = _find_families()


def _folded(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower().replace("λ", "lambda").replace("é", "e"))


def get(name: str) -> Model:
    if isinstance(name, str) and name in MODELS:
        return _load(name)
    key = next((key for key in MODELS if isinstance(name, str) and _folded(key) == _folded(name)), None)
    if key is None:
        raise unknown("model", name, MODELS)
    return _load(key)


@cache
def _load(key: str) -> Model:
    return _attribute(MODELS[key])


def every() -> list[Model]:
    return [_load(name) for name in MODELS]
