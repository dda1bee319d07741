"""The user's arguments to the reader, and the units that follow from them and a header."""

import re
from dataclasses import dataclass, field
from typing import Any

from fastsol.analysis.measures import concentration, henry
from fastsol.analysis.measures.concentration import UNCLEAR, Measure
from fastsol.errors import InputError
from fastsol.io.measurements.headers import Header
from fastsol.io.measurements.stated_units import is_unit, measure_of
from fastsol.wording import argument

NAMES = {"T": "temperature", "P": "pressure", "x": "solubility"}


@dataclass
class Choices:
    """By role where they have one."""

    columns: dict[str, str | int] = field(default_factory=dict)
    units: dict[str, Any] = field(default_factory=dict)
    values: dict[str, float] = field(default_factory=dict)  # T or P for every row that gives none
    where: dict[str, Any] = field(default_factory=dict)
    decimal: str | None = None
    system: dict[str, Any] = field(default_factory=dict)  # the solute and the solvent, as far as they were named
    P_kind: str | None = None
    density: Any = None
    equilibrium: str | None = None
    crystal: str | None = None


def unit_of(header: Header, role: str, choices: Choices) -> str:
    unit = choices.units.get(role, header.unit)
    if not unit:
        example = {"T": '"K" or "degC"', "P": '"bar", "MPa" or "Pa"'}[role]
        raise InputError(
            f"the column {header.text!r} gives no clear unit; pass {argument(f'{role}_unit')}, such as {example}"
        )
    if not isinstance(unit, str) or not is_unit(unit, role):
        raise InputError(f"{role}_unit: {unit!r} is not a unit of absolute {NAMES[role]}")
    return unit


def _named_measure(unit: Any) -> Measure | None:
    try:
        return Measure(size=size, unit=f"{size:g}") if 0 < (size := float(unit)) <= 1 else None
    except (TypeError, ValueError):
        text = str(unit)[:100]
    found = concentration.parse(text)
    if found is None and any(word in text.lower() for word in ("mol", "%", "ppm", "ppb", "10", "/")):
        found = measure_of(text)
    return found


def settled(measure: Measure, source: str) -> Measure:
    if measure.of == UNCLEAR:
        unit = re.sub(r"^[\d.e-]+ |[()]", "", measure.unit)
        readings = " or ".join(argument("x_unit", f'"{unit} {of}"') for of in ("solvent", "solution"))
        raise InputError(f"{source} may be per mass of solvent or of solution; pass {readings}")
    return measure


def _completed(named: Measure, header: Header) -> Measure:
    """The user's unit, with the logarithm or the power of ten that the header puts on its quantity."""
    stated = header.measure
    if isinstance(stated, Measure):
        settles = stated.of == UNCLEAR and stated.unit.endswith(named.unit) and not named.base
        return stated._replace(of=named.of, per=named.per) if settles else named
    base, rest = concentration.logarithm(concentration.folded(header.text))
    power = re.match(r"(?:10\^(\d)|1(0+)) ?[×*·]? ?[a-z]", rest)
    if power and not named.is_mole_fraction and not re.match(r"[\d.e-]+ |0", named.unit):
        factor = 10.0 ** -int(power[1] or len(power[2]))
        named = named._replace(size=named.size * factor, unit=f"{factor:g} {named.unit}".removesuffix(" 1"))
    return named._replace(base=named.base or base)


def measure_for(header: Header, role: str, choices: Choices) -> Any:
    """What the column of x or of H is in."""
    unit = choices.units.get(role)
    if role == "H":
        if form := header.measure if unit is None and header.role == "H" else henry.parse(str(unit or "")[:100]):
            return form
        problem = f"the column {header.text!r} gives no clear form" if unit is None else f"{unit!r} is no form of it"
        raise InputError(
            f'Henry\'s constant: {problem}; pass {argument("H_unit")}, such as "MPa", "mol/(kg bar)", "M/atm", or'
            ' "air/water" or "water/air" for a dimensionless one'
        )
    examples = argument("x_unit", '"mole fraction"') + ', "mol%", "wt%", "g/L", "ln x" or a factor such as 1e-4'
    if unit is None:
        if header.role not in ("x", "amount") or header.measure is None:
            raise InputError(
                f"the column {header.text!r} is not clearly a mole fraction, nor in any other unit;"
                f" pass {examples}, or {argument('x_column')} for another column"
            )
        return settled(header.measure, f"the column {header.text!r}")
    if (measure := _named_measure(unit)) is None:
        raise InputError(f"x_unit: {unit!r} is not a unit of mole fraction or of concentration; pass {examples}")
    return _completed(settled(measure, f"x_unit: {unit!r}"), header)
