"""The blocks of a ThermoML file, as its schema defines them: phases, columns and rows."""

import math
import re
from statistics import NormalDist
from typing import Any, NamedTuple

from fastsol import limits
from fastsol.analysis.measures import concentration, henry
from fastsol.errors import InputError
from fastsol.units import conversion

# Properties that are the condition at which two phases meet. Critical, eutectic and azeotropic points are not.
_BOUNDARIES = {
    "T": r"(?:Boiling temperature at pressure P|(?:Solid|Liquid)-liquid equilibrium temperature"
    r"|Phase boundary temperature), (K)",
    "P": r"(?:Vapor or sublimation|Phase boundary) pressure, (\w+)",
}
_CONDITIONS = {"T": r"Temperature, (K)", "P": r"Pressure, (\w+)", "partial": r"Partial pressure, (\w+)"}
_COMPOSITIONS = {
    "Mole fraction": "x",
    "Mass fraction": "mass fraction",
    "Molality, mol/kg": "mol/kg solvent",
    "Amount concentration (molarity), mol/dm3": "mol/L",
    "Molarity, mol/dm3": "mol/L",
    "Mass concentration, kg/m3": "kg/m3",
    "Ratio of mass of solute to volume of solution, kg/m3": "kg/m3",
    "Mass ratio of solute to solvent": "mass ratio",
    "Amount ratio of solute to solvent": "mole ratio",
    "Ratio of amount of solute to mass of solution, mol/kg": "mol/kg solution",
    "Amount per mass of solution, mol/kg": "mol/kg solution",
}
_BASES = {"Mole fraction": "mole", "Mass fraction": "mass", "Volume fraction": "volume", "Molality, mol/kg": "molality"}
_RATIO_IN_SOLVENT = re.compile(r"Solvent: (Amount|Mass|Volume) ratio of component to other component of binary solvent")


class Column(NamedTuple):
    name: str
    role: str  # T, P, partial, x, H, amount, ratio (of a solvent's two parts), setting (such as pH), or nothing
    meaning: Any  # the factor to SI, a Measure, a HenryForm or an amount's basis
    compound: str | None
    phase: str
    measured: bool  # a property, and not a variable or a constraint
    per: str | None = None  # the one compound that a molality or a ratio counts as its solvent


class Entry(NamedTuple):
    column: Column
    value: float
    uncertainty: float


class Block(NamedTuple):
    place: str
    components: list[Any]
    phases: list[tuple[str, str | None]]  # each with its compound, if it is a pure one
    rows: list[list[Entry]]


def _parse(content: str) -> Any:
    from defusedxml import DefusedXmlException, ElementTree

    limits.TAGS.check(content.count("<") - content.count("</"), "the file")
    try:
        root = ElementTree.fromstring(content)
    except DefusedXmlException:
        raise InputError("it declares XML entities, which are never expanded; remove its DOCTYPE") from None
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"it is not well-formed XML: {error}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "DataReport":
        raise InputError(f"it is XML but not ThermoML: its root is <{root.tag}>, not <DataReport>")
    return root


def _compound(element: Any) -> str | None:
    found = (element.findtext(f".//{tag}") for tag in ("nOrgNum", "nCompIndex", "nCASRNum"))
    return next((number.strip() for number in found if number), None)


def _meaning(name: str, measured: bool) -> tuple[str, Any]:
    for role, pattern in (_BOUNDARIES if measured else _CONDITIONS).items():
        if match := re.fullmatch(pattern, name):
            return role, conversion(match[1], "K" if role == "T" else "Pa")[0]
    if measured and name == "Partial pressure, kPa":
        return "partial", 1e3
    if name in _COMPOSITIONS:
        return "x", concentration.parse(_COMPOSITIONS[name])
    if name.startswith("Solvent: ") and name[9:] in _BASES:
        return "amount", _BASES[name[9:]]
    if match := _RATIO_IN_SOLVENT.fullmatch(name):
        return "ratio", match[1].lower().replace("amount", "mole")
    if not measured and re.match(r"pH$|Ionic strength", name):
        return "setting", None
    if match := re.fullmatch(r"Henry's Law constant.*, (\S+)|(Bunsen|Ostwald) coefficient", name):
        return ("H", form) if (form := henry.parse(match[1] or match[2])) else ("", None)
    return "", None


def _column(element: Any, identity: str) -> Column:
    described, measured = element.find(identity), element.tag == "Property"
    name = next(text for child in described.iter() if child.tag.startswith("e") and (text := child.text.strip()))
    phases = (child.text.strip() for child in element.iter() if re.fullmatch(r"e(Prop|Var|Constraint)Phase", child.tag))
    direct = "Direct" in element.findtext("ePresentation", "Direct")
    role, meaning = _meaning(name, measured) if direct else ("", None)
    solvents = element.findall("Solvent/RegNum") or element.findall("Solvent/nCompIndex")
    per = (_compound(solvents[0]) or solvents[0].text.strip()) if len(solvents) == 1 else None
    return Column(name, role, meaning, _compound(described), next(phases, ""), measured, per)


def _coverage(definition: Any, kind: str, number: str | None) -> float:
    """The stated factor, else that of the stated level of confidence, else 2."""
    tags = ("CombinedUncertainty",) if kind else ("PropUncertainty", "VarUncertainty")
    assessments = [found for tag in tags for found in definition.findall(tag)]
    own = next((found for found in assessments if found.findtext(f"n{kind}UncertAssessNum") == number), definition)
    if factor := own.findtext(f".//n{kind}CoverageFactor"):
        return float(factor)
    level = float(own.findtext(f".//n{kind}UncertLevOfConfid") or 95)
    return {68: 1.0, 95: 2.0}.get(round(level)) or NormalDist().inv_cdf(0.5 + level / 200)


def _uncertainty(value: Any, definition: Any) -> float:
    """The standard uncertainty, or NaN."""
    for kind in ("Comb", ""):
        if standard := value.findtext(f".//n{kind}StdUncertValue"):
            return float(standard)
        if expanded := value.findtext(f".//n{kind}ExpandUncertValue"):
            return float(expanded) / _coverage(definition, kind, value.findtext(f".//n{kind}UncertAssessNum"))
    return math.nan


def _rows(block: Any) -> list[list[Entry]]:
    """Each row's constraints, variables and properties, with their values and uncertainties."""
    fixed = [
        Entry(_column(c, "ConstraintID"), float(c.findtext("nConstraintValue")), math.nan)
        for c in block.findall("Constraint")
    ]
    kinds = (("Variable", "Var", "VariableID"), ("Property", "Prop", "Property-MethodID"))
    defined = {
        (tag, int(element.findtext(f"n{short}Number"))): (element, _column(element, identity))
        for tag, short, identity in kinds
        for element in block.findall(tag)
    }
    rows = []
    for values in block.findall("NumValues"):
        row = [*fixed]
        for tag, short, _ in kinds:
            for value in values.findall(f"{tag}Value"):
                if number := value.findtext(f"n{short}Value"):
                    definition, column = defined[tag, int(value.findtext(f"n{short}Number"))]
                    row.append(Entry(column, float(number), _uncertainty(value, definition)))
        rows.append(row)
    return rows


def _molar_mass(formula: str) -> float | None:
    from chemicals.elements import molecular_weight, simple_formula_parser

    if not re.fullmatch(r"(?:[A-Z][a-z]?\d{0,4} ?){1,20}", formula):
        return None
    try:
        return molecular_weight(simple_formula_parser(formula.replace(" ", ""))) / 1e3 or None
    except ValueError:  # no such element
        return None


def read(content: str) -> tuple[dict[Any, str], dict[str, float], list[Block]]:
    """The compounds' names by their numbers, their molar masses by those names, and the blocks."""
    root = _parse(content)
    try:
        names = {
            _compound(entry): entry.findtext("sCommonName") or entry.findtext("sIUPACName")
            for entry in root.findall("Compound")
        }
        blocks = [
            Block(
                f"block {number}",
                [_compound(component) for component in block.findall("Component")],
                [(phase.findtext("ePhase", "").strip(), _compound(phase)) for phase in block.findall("PhaseID")],
                _rows(block),
            )
            for number, block in enumerate(root.findall("PureOrMixtureData"), 1)
        ]
        labels = {key: (name or f"compound {key}").strip() for key, name in names.items()}
        if missing := {component for block in blocks for component in block.components} - labels.keys():
            raise KeyError(f"compound {missing.pop()}")
    except (ArithmeticError, AttributeError, KeyError, StopIteration, TypeError, ValueError) as error:
        raise InputError(f"its ThermoML is incomplete or holds a bad number ({error!r:.100})") from None
    formulae = {labels[_compound(entry)]: entry.findtext("sFormulaMolec") for entry in root.findall("Compound")}
    masses = {name: mass for name, formula in formulae.items() if formula and (mass := _molar_mass(formula.strip()))}
    return labels, masses, blocks
