"""The solubilities in a ThermoML file: of a pure solid, of two fluids in each other, or as Henry's constants."""

import math
import re
from collections import Counter
from typing import Any

import pandas as pd

from fastsol.analysis.measures.concentration import SOLVENT, Measure
from fastsol.analysis.selection import means
from fastsol.errors import InputError
from fastsol.io.measurements import thermoml_schema
from fastsol.io.measurements.choices import Choices
from fastsol.io.measurements.records import AMOUNT, GAS, KEPT, LIQUID, ONE_OF_TWO_LIQUIDS, Reading, Records
from fastsol.io.measurements.thermoml_schema import Block, Column, Entry
from fastsol.wording import argument

EQUILIBRIA = {"solid": "a solid and a fluid", "vapour": "a liquid and its vapour", "liquid": "two liquids"}
_LIQUID = re.compile(r"Liquid|Liquid mixture \d|Solution( \d)?")
_GAS = re.compile(r"Gas|Ideal gas|Fluid.*")
_NOT_ONE_SOLUTE = "not of a binary mixture, nor of one solute in a mixed solvent"


class _LeftOutError(Exception):
    """A row that gives no point, and why."""


def _merged(blocks: list[Block]) -> list[tuple[Block, list[Entry]]]:
    """A table with two measured columns is stored as two blocks, whose rows share their variables."""
    rows: dict[Any, tuple[Block, list[Entry]]] = {}
    for block in blocks:
        repeats: Counter[Any] = Counter()
        for row in block.rows:
            stated = frozenset(
                (c.name, c.compound, c.phase if c.role == "x" else "", value) for c, value, _ in row if not c.measured
            )
            repeats[stated] += 1
            key: Any = (frozenset(block.components), frozenset(block.phases), stated, repeats[stated])
            measured = [entry for entry in row if entry.column.measured]
            while key in rows and {entry.column for entry in measured} & {entry.column for entry in rows[key][1]}:
                key = (key, "again")
            if key in rows:
                rows[key][1].extend(measured)
            else:
                rows[key] = block, list(row)
    return list(rows.values())


def _apart(row: list[Entry]) -> list[list[Entry]]:
    """A row with both a solubility and the Henry's constant derived from it, as one row for each."""
    if not {"x", "H"} <= {column.role for column, _, _ in row if column.measured}:
        return [row]
    return [[entry for entry in row if not (entry.column.measured and entry.column.role == other)] for other in "Hx"]


def _phase(kind: str, column: Column) -> str:
    if kind == "solid" or column.role == "H":
        return ""
    if _GAS.fullmatch(column.phase):
        return GAS
    return ONE_OF_TWO_LIQUIDS if kind == "liquid" else LIQUID


def _part(entry: Entry, own: list[Entry]) -> tuple[str, float] | None:
    """The basis and the amount, free of solute, of a part of the solvent. `own` are the solute's fractions."""
    column, value, _ = entry
    if column.role == "amount":
        return column.meaning, value
    if column.role == "ratio" and value >= 0:
        return column.meaning, value / (1 + value)
    if column.role == "x" and column.name.startswith("Molality"):
        return "molality", value
    for solute, fraction, _ in own:
        if (solute.name, solute.phase) == (column.name, column.phase) and fraction < 1:
            return column.meaning.top, value / (1 - fraction)
    return None


class _Reader:
    def __init__(self, names: dict[Any, str], choices: Choices) -> None:
        self.names, self.choices, self.records = names, choices, Records()
        self.solutes: dict[frozenset[Any], Any] = {}  # of each pair of fluids, so that all its rows agree

    def _asked(self, components: list[Any], role: str) -> Any:
        wanted = self.choices.system.get(role)
        return next((key for key in components if wanted and means(self.names[key], wanted)), None)

    def _equilibrium(self, block: Block) -> tuple[str, str, Any]:
        """Its kind, and for a solid the crystal's name and compound."""
        solids = [phase for phase in block.phases if re.match(r"(Metastable c|C)rystal", phase[0])]
        fluids = [name for name, _ in block.phases if _LIQUID.fullmatch(name) or _GAS.fullmatch(name)]
        others = [name for name, _ in block.phases if name and not name.startswith("Air")]
        if len(others) > len(solids) + len(fluids):
            raise _LeftOutError("of a glass, a liquid crystal or another such phase")
        liquids = len({name for name in fluids if _LIQUID.fullmatch(name)})
        if len(solids) + (liquids > 1) > 1:
            raise _LeftOutError(_NOT_ONE_SOLUTE if len(block.components) > 2 else "of three condensed phases")
        if not solids:
            if len(fluids) == 1:
                return "", "", None
            return "liquid" if liquids > 1 else "vapour", "", None
        [(crystal, compound)], chosen = solids, self.choices.crystal
        if chosen is not None and crystal.lower() != str(chosen).lower():
            raise _LeftOutError(f"of another crystal than {chosen!r}")
        if compound is None or "intercomponent" in crystal:
            compound = self._asked(block.components, "solute") if chosen else None
        if compound is None:
            what = "a solvate or a co-crystal" if "intercomponent" in crystal else "a crystal that is not named"
            quoted = argument("crystal", f'"{crystal}"')
            raise _LeftOutError(f"of {what}, which {quoted} with {argument('solute')} selects")
        return "solid", crystal, compound

    def _solute(self, block: Block, row: list[Entry], stated: list[Entry]) -> Any:
        first = next((entry for entry in stated if entry.column.measured), stated[0]).column
        given = next((entry.column.compound for entry in row if entry.column.role == "partial"), first.compound)
        if len(block.components) > 2 or not all(_can_turn(entry.column.meaning) for entry in stated):
            return given
        solvent = self._asked(block.components, "solvent")
        asked = self._asked(block.components, "solute") or (
            solvent and next(key for key in block.components if key != solvent)
        )
        return self.solutes.setdefault(frozenset(block.components), asked or given)

    def _solvent(self, block: Block, row: list[Entry], solute: Any, kind: str) -> tuple[Any, dict[str, float]]:
        """The balance, and the amounts of the other parts."""
        amounts = {}
        others = set(block.components) - {solute} if len(block.components) > 2 else set()
        # Between fluids a third component's fraction is one end of a tie line, and not a solvent that was made up.
        own = [e for e in row if kind == "solid" and e.column.compound == solute and _can_turn(e.column.meaning)]
        for entry in row:
            if entry.column.compound in others and (part := _part(entry, own)):
                name = self.names[entry.column.compound]
                if self.records.bases.setdefault(name, part[0]) != part[0]:
                    raise _LeftOutError(f"with {name} on another basis than the rows before")
                amounts[entry.column.compound] = part[1]
        rest = [key for key in block.components if key != solute and key not in amounts]
        if len(rest) != 1 or solute not in block.components:
            raise _LeftOutError(_NOT_ONE_SOLUTE)
        return rest[0], {AMOUNT + self.names[key]: value for key, value in amounts.items()}

    def readings(self, block: Block, row: list[Entry]) -> list[dict[str, Any]]:
        """One for each phase whose composition is given."""
        if len(block.components) < 2:
            raise _LeftOutError(_NOT_ONE_SOLUTE)
        kind, crystal, solute = self._equilibrium(block)
        conditions = {
            column.role: value * column.meaning for column, value, _ in row if column.role in ("T", "P", "partial")
        }
        stated = [entry for entry in row if entry.column.role == "H" and entry.column.compound]
        stated = stated or [entry for entry in row if entry.column.role == "x" and "rystal" not in entry.column.phase]
        if not (
            stated
            and "T" in conditions
            and any(c.measured and c.role for c, _, _ in row)
            and (kind or stated[0].column.role == "H")
        ):
            raise _LeftOutError("not of a composition at saturation")
        solute = solute or self._solute(block, row, stated)
        solvent, amounts = self._solvent(block, row, solute, kind)
        partial = "P" not in conditions and any(c.role == "partial" and c.compound in (solute, None) for c, _, _ in row)
        P, found = conditions.get("partial" if partial else "P", math.nan), {}
        # A mole fraction is taken before any other measure of the same phase.
        for column, value, spread in sorted(stated, key=lambda entry: entry.column.name == "Mole fraction"):
            if column.compound != solute:
                if amounts or not _can_turn(column.meaning):
                    continue
                value = 1 - value
            if _can_turn(column.meaning) and not 0 < value < 1:
                raise _LeftOutError("of a pure substance")
            measure = column.meaning
            if amounts and column.role == "x" and measure.of == SOLVENT and column.per in self.names:
                measure = measure._replace(per=self.names[column.per])
            reading = Reading(
                T=conditions["T"],
                P=P,
                value=value,
                spread=spread,
                measure=measure,
                solute=self.names[solute],
                solvent=self.names[solvent],
                place=block.place,
                partial=partial,
                phase=_phase(kind, column),
                reversible=kind == "vapour" and not amounts and not partial and column.role == "x",
            )
            further: dict[str, Any] = {"kind": "henry" if column.role == "H" else kind, "crystal": crystal}
            further |= {KEPT + entry.column.name: entry.value for entry in row if entry.column.role == "setting"}
            found[column.phase] = reading._asdict() | amounts | further
        if not found:
            raise _LeftOutError(_NOT_ONE_SOLUTE if amounts else "of the solvent's concentration, and not the solute's")
        if kind == "solid" and len(found) > 1:
            return [reading for phase, reading in found.items() if not _GAS.fullmatch(phase)][:1]
        return list(found.values())


def _can_turn(measure: Any) -> bool:
    return isinstance(measure, Measure) and measure.is_fraction


def _one_equilibrium(rows: pd.DataFrame, choices: Choices, records: Records) -> pd.DataFrame:
    """Of one pair of substances."""
    kinds = [kind for kind in EQUILIBRIA if (rows["kind"] == kind).any()]
    kept = choices.equilibrium or next(iter(kinds), "")
    for kind in kinds:
        if kind != kept:
            selecting = argument("equilibrium", f'"{kind}"')
            rows = records.without(rows, rows["kind"] == kind, f"of {EQUILIBRIA[kind]}, which {selecting} selects")
    for solute, own in rows[rows["kind"] == "solid"].groupby("solute"):
        asked = choices.system.get("solute")
        if len(crystals := own["crystal"].unique()) > 1 and (not asked or means(str(solute), asked)):
            raise InputError(
                f"{solute} has several crystals: {', '.join(map(repr, crystals))}; pass {argument('crystal')}"
            )
    return rows


def read(content: str, choices: Choices) -> Records:
    names, molar_masses, blocks = thermoml_schema.read(content)
    reader, readings = _Reader(names, choices), []
    reader.records.molar_masses = molar_masses
    for block, whole in _merged(blocks):
        for row in _apart(whole):
            try:
                readings += reader.readings(block, row)
            except _LeftOutError as reason:
                reader.records.leave_out(str(reason), block.place)
    if readings:
        frame = pd.DataFrame(readings).astype(dict.fromkeys(("solute", "solvent", "phase"), object))
        if "H" in choices.units:
            frame = reader.records.without(frame, frame["kind"] != "henry", "not of Henry's constants")
        pairs = frame.groupby(
            [" + ".join(sorted(pair)) for pair in zip(frame["solute"], frame["solvent"], strict=True)]
        )
        kept = [_one_equilibrium(rows, choices, reader.records) for _, rows in pairs]
        reader.records.frames += [pd.concat(kept).sort_index().drop(columns=["kind", "crystal"])] if kept else []
    return reader.records
