"""The kinds of keyword that a model can take: a number (a Quantity), one of a few choices, or anything else."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fastsol.errors import InputError, unknown
from fastsol.quantities import Quantity
from fastsol.units import to_si


@dataclass(frozen=True)
class Option:
    """A parameter that is one of a few choices, so never an axis."""

    name: str
    choices: tuple[Any, ...]  # the default first
    long_name: str

    def checked(self, value: Any) -> Any:
        value = value.item() if isinstance(value, np.generic) else value
        for choice in self.choices:
            if type(value) is type(choice) and str(value).lower() == str(choice).lower():
                return choice
        if isinstance(value, str) and isinstance(self.choices[0], str):
            raise unknown(self.name, value, self.choices)
        raise InputError(f"{self.name} must be one of {', '.join(map(repr, self.choices))}, not {value!r:.60}")


@dataclass(frozen=True)
class Setting:
    """A parameter that is neither a number nor a choice, such as measurements. `checked` raises InputError."""

    name: str
    long_name: str
    checked: Callable[[Any], Any]


Parameter = Quantity | Option | Setting


def checked(parameter: Parameter, value: Any) -> Any:
    """A user's value, in SI units if it is a number."""
    return to_si(value, parameter, parameter.name) if isinstance(parameter, Quantity) else parameter.checked(value)


def constant_without_role(name: str) -> InputError:
    return InputError(f"{name} is a constant of a substance: call it 'solute.{name}' or 'solvent.{name}'")
