"""A substance: who it is, what its user says of it, and what the tables say otherwise."""

import copy
import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from fastsol import limits
from fastsol.errors import InputError, MissingDataError, unknown, warn
from fastsol.substances import catalogue, molecule, names, structures
from fastsol.substances.common import Identity
from fastsol.substances.constant import Constant
from fastsol.units import has_units, is_lazy, to_si

Result = TypeVar("Result")

# By SI unit: the values that a constant can have in it, and the unit that a bare number beyond them is likely in.
_SLIPS = {
    "kg/mol": (0.0, 1.9, "g/mol"),
    "Pa": (1e4, math.inf, "bar"),
    "m^3/mol": (0.0, 0.01, "cm^3/mol"),
    "J/mol": (200.0, math.inf, "kJ/mol"),
    "m": (0.0, 1e-7, "angstrom"),
    "Pa^0.5": (200.0, math.inf, "MPa^0.5"),
}


@dataclass(frozen=True, eq=False, repr=False)
class Substance:
    """Made by `substance`. Each constant is an attribute in SI units, None where it is not known."""

    name: str
    cas: str | None = None
    formula: str | None = None
    _given: tuple[tuple[str, Any], ...] = ()
    _found: dict[str, Constant | None] = field(default_factory=dict, init=False)
    _derived: dict[str, Any] = field(default_factory=dict, init=False)

    @property
    def given(self) -> dict[str, Any]:
        """The constants that the user supplied."""
        return dict(self._given)

    @property
    def key(self) -> str:
        """What tells it from other substances, whatever it is called: its CAS number, else its structure or name."""
        return self.cas or self.given.get("smiles") or self.name

    def constant(self, name: str) -> Constant | None:
        """A constant's value with its source."""
        if name not in self._found:
            self._found[name] = self._find(name)
        return self._found[name]

    def _find(self, name: str) -> Constant | None:
        for key, value in self._given:
            if key == name:
                return Constant(value, "user")
        if name not in catalogue.NAMES:
            raise unknown("constant", name, catalogue.NAMES)
        kind = catalogue.KINDS.get(name)
        if kind and len(kind.parts) > 1:
            parts = [found for part in kind.parts if (found := self.constant(part.name))]
            if len(parts) < len(kind.parts):
                return None
            sources = "; ".join(dict.fromkeys(part.source for part in parts))
            return Constant(tuple(part.value for part in parts), sources, any(part.estimated for part in parts))
        found = catalogue.look_up(self.cas, name) if self.cas else None
        if found is None and name in ("M", "Tm") and (smiles := self.given.get("smiles")):
            if entry := structures.by_smiles().get(smiles):
                return entry.constant(name)
            return Constant(molecule.structure(smiles).M, "the structure") if name == "M" else None
        return found

    def constants(self) -> dict[str, Constant]:
        """Every known constant with its source."""
        return {name: copy.deepcopy(found) for name in catalogue.KINDS if (found := self.constant(name))}

    def __getattr__(self, name: str) -> Any:
        if name not in catalogue.NAMES:
            raise AttributeError(f"a substance has no constant {name!r}; it has {', '.join(catalogue.KINDS)}")
        found = self.constant(name)
        return found and (found.value if isinstance(found.value, float) else copy.deepcopy(found.value))

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *catalogue.NAMES]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Substance):
            return NotImplemented
        mine, theirs = self.given, other.given
        same = (self.name, self.cas, mine.keys()) == (other.name, other.cas, theirs.keys())
        return same and all(np.array_equal(mine[key], theirs[key]) for key in mine)

    def __hash__(self) -> int:
        return hash((self.name, self.cas))

    def __repr__(self) -> str:
        return f"substance({self.name!r}{''.join(f', {key}={value!r}' for key, value in self._given)})"


def remembered_by_substance(function: Callable[[Substance], Result]) -> Callable[[Substance], Result]:
    """For what follows from a substance alone, and is asked again for each pair of a long list."""
    key = f"{function.__module__}.{function.__qualname__}"

    @functools.wraps(function)
    def remembering(substance: Substance) -> Result:
        if key not in substance._derived:
            substance._derived[key] = function(substance)
        return substance._derived[key]

    return remembering


def _checked(name: str, value: Any) -> dict[str, Any]:
    """One keyword as the SI values of its parts."""
    if name in catalogue.PARTS:
        part = catalogue.QUANTITIES[name]
        bare, value = not has_units(value), to_si(value, part, name)
        if bare and part.positive and part.units in _SLIPS and not is_lazy(value) and np.size(value):
            (low, high, meant), first = _SLIPS[part.units], np.ravel(value)[0]
            if 0 < first < low or high < first < math.inf:
                warn(f'{name} = {first:g} is taken as {part.units} but looks like {meant}: write "{first:g} {meant}"')
        if isinstance(value, float) and (not math.isfinite(value) or value <= part.lower_bound):
            raise InputError(f"{name} must be {'positive and ' * part.positive}finite, not {value:g}")
        if isinstance(value, np.ndarray):
            value = value.copy()
            value.flags.writeable = False
        return {name: value}
    if name not in catalogue.KINDS:
        raise unknown("constant", name, catalogue.NAMES)
    kind = catalogue.KINDS[name]
    if not kind.parts:
        try:
            return {name: kind.check(value)}
        except (TypeError, ValueError) as error:
            raise InputError(f"{name}: {error}; for example {name}={kind.example}") from None
    if not isinstance(value, tuple | list | np.ndarray) or len(value) != len(kind.parts):
        raise InputError(f"{name} takes ({', '.join(part.name for part in kind.parts)}), for example {kind.example}")
    return {part.name: _checked(part.name, item)[part.name] for part, item in zip(kind.parts, value, strict=True)}


def _known(identity: Identity) -> Substance:
    given = (("smiles", identity.smiles),) if identity.smiles else ()
    return Substance(identity.name, identity.cas or None, identity.formula, given)


def _with_structure(name: str, known: Substance | None, smiles: str) -> Substance:
    """The structure decides who it is. A name's tabulated constants come along only if it is that molecule."""
    if known and known.smiles:
        if molecule.is_same_skeleton(known.smiles, smiles):
            return known
        if known.cas:
            warn(f"the SMILES given for {name!r} is not that of {known.name}, so its tabulated constants are not used")
    entry = structures.by_smiles().get(smiles)
    cas = (entry.cas if entry else None) or (known.cas if known and not known.smiles else None)
    return Substance(name, cas, molecule.structure(smiles).formula, known._given if known else ())


def substance(name: str | Substance, **constants: Any) -> Substance:
    """A substance by name, formula, CAS number or structure, with any constants replaced by these.

    Parameters
    ----------
    name : str or Substance
        A name that no table knows becomes a new substance with just the constants given.
    **constants
        Such as `Tm`, `Tc` or `smiles`. A numeric constant may carry a unit, and may be a list or DataArray, which
        makes it an axis of the result. The molar mass and the formula follow from `smiles`, and a structure that
        fastsol ships brings its tabulated constants with it.

    Returns
    -------
    Substance

    Examples
    --------
    >>> fs.substance("CO2").Tc
    304.1282
    >>> fs.substance("compound 7", smiles="CCC(=O)Nc1ccc(O)cc1F", Tm="150 degC").formula
    'C9H10FNO2'
    """
    if not isinstance(name, Substance) and not (isinstance(name, str) and name.strip()):
        raise InputError(f"a substance is a name, formula, CAS number or Substance, not {name!r:.60}")
    if isinstance(name, str):
        limits.TEXT.check(len(name), "a substance's name")
        if "\0" in name:
            raise InputError(f"a substance's name can't hold a NUL character, as {name!r:.60} does")
    given: dict[str, Any] = {}
    for key, value in constants.items():
        given |= _checked(key, value)
    if isinstance(name, Substance):
        known = _with_structure(name.name, name, given["smiles"]) if "smiles" in given else name
    elif "smiles" in given:
        identity = None if name == constants["smiles"] else names.beside_structure(name)
        known = _with_structure(name.strip(), identity and _known(identity), given["smiles"])
    elif identity := names.identify(name, described=len(constants) >= 3):
        known = _known(identity)
    elif constants:
        known = Substance(name.strip())
    else:
        raise MissingDataError(f"{names.why_unknown(name)}; to define a new one, give its smiles or its constants")
    if not constants:
        return known
    return Substance(known.name, known.cas, known.formula, tuple((known.given | given).items()))
