"""What each column of a table holds. Where the headers leave a doubt, it names the argument that settles it."""

import re
from typing import NamedTuple

from fastsol.analysis.selection import means
from fastsol.errors import InputError, unknown
from fastsol.io.measurements.choices import NAMES, Choices
from fastsol.io.measurements.headers import Header
from fastsol.io.measurements.sheets.remarks import settings
from fastsol.models.shared.states import holds_metal, is_liquid
from fastsol.substances.common import fold
from fastsol.substances.substance import substance
from fastsol.wording import argument

LABELS = ("solute", "solvent", "cosolvent", "phase")


class Layout(NamedTuple):
    """One series of measurements within a table's rows."""

    headers: list[Header]
    places: dict[str, int]  # the column of each role that has one. Henry's constants have the role x too
    amounts: list[int]  # of the solvent's parts
    henry: bool = False
    reversible: bool = False  # its substances are just numbered, so either may be called the solute


def find_column(headers: list[Header], name: str | int, keyword: str) -> int:
    """By its header, or by its number counting from 1."""
    matches = [i for i, header in enumerate(headers) if header.text == name]
    matches = matches or [
        i for i, header in enumerate(headers) if fold(header.text).replace("^", "") == fold(str(name)).replace("^", "")
    ]
    if len(matches) > 1:
        raise InputError(f"{keyword}: several columns are called {name!r}; give its number, counting from 1")
    if not matches and str(name).isdecimal() and 1 <= int(name) <= len(headers):
        return int(name) - 1
    if not matches:
        raise InputError(f"{keyword}: {unknown('column', name, [header.text for header in headers if header.text])}")
    return matches[0]


def _listed(headers: list[Header], indices: list[int]) -> str:
    return ", ".join(repr(headers[index].text) for index in indices)


def _with_role(headers: list[Header], role: str) -> list[int]:
    return [index for index, header in enumerate(headers) if header.role == role]


def _named(header: Header) -> bool:
    """Whether it names a substance, as x_CO2 does."""
    return bool(header.about) and not header.about.isdigit() and header.about != "cosolvent"


def _conditions(headers: list[Header], role: str, choices: Choices) -> list[int]:
    if role in choices.columns:
        return [find_column(headers, choices.columns[role], f"{role}_column")]
    found = _with_role(headers, role) or (_with_role(headers, "partial") if role == "P" else [])
    chosen = {find_column(headers, name, f"{other}_column") for other, name in choices.columns.items()}
    doubtful = [k for k in _with_role(headers, role + "?") if k not in chosen]
    if found or not doubtful or role in choices.values:
        return found
    if len(doubtful) == 1 and role in choices.units:
        return doubtful
    raise InputError(
        f"it is not clear whether {_listed(headers, doubtful)} is the {'total ' * (role == 'P')}{NAMES[role]}, or in"
        f" what unit; pass {argument(f'{role}_column')} and {argument(f'{role}_unit')}, or {argument(role)} for one"
        " value throughout"
    )


def _of_solute(headers: list[Header], choices: Choices) -> list[int]:
    """The columns that may hold the solubility, once those that plainly hold something else are set aside."""
    found, solute = _with_role(headers, "x"), choices.system.get("solute")
    own = [
        k
        for k in (*found, *_with_role(headers, "amount"))
        if solute and _named(headers[k]) and means(headers[k].about, solute)
    ]
    worded = [k for k in (*found, *_with_role(headers, "x?")) if re.search("(?i)solubilit|löslich", headers[k].text)]
    if own:
        found = own
    elif any(not _named(headers[k]) for k in (*found, *worded)):  # so a substance's name marks a part of the solvent
        found = [k for k in found if not _named(headers[k]) or k in worded or headers[k].vapour] or worded
    elif not found:
        found = _with_role(headers, "x?") or [k for k in _with_role(headers, "amount") if _named(headers[k])]
    one_substance = len({headers[k].about for k in found}) == 1 or any(headers[k].text == "x" for k in found)
    if one_substance or all(_named(headers[k]) and _is_gas(headers[k].about) and headers[k].measure for k in found):
        found = [k for k in found if not headers[k].vapour] or found
    fractions = [k for k in found if headers[k].scale]
    if (
        fractions
        and all(headers[k].about.isdigit() and not headers[k].vapour for k in fractions)
        and set(worded) - set(fractions)
    ):
        return sorted({*fractions, *worded})  # x1 is as often the make-up of the solvent
    plainest = (
        [k for k in fractions if headers[k].text == "x"] if any(headers[k].text.startswith("x_") for k in found) else []
    )
    return plainest or fractions or [k for k in found if k in worded] or found


def _is_gas(name: str) -> bool:
    return not (is_liquid(found := substance(name)) or holds_metal(found))


def _values(headers: list[Header], choices: Choices) -> tuple[list[int], bool]:
    """The columns of x or else of H, and whether they are those of H."""
    for role in ("x", "H"):
        if role in choices.columns:
            place = find_column(headers, choices.columns[role], f"{role}_column")
            return [place], role == "H" or (headers[place].role == "H" and "x" not in choices.units)
    found, constants = _of_solute(headers, choices), _with_role(headers, "H")
    if constants and ("H" in choices.units or not any(headers[k].role == "x" for k in found)):
        in_several_forms = len({headers[k].measure for k in constants} - {None}) == len(constants)
        of_one_gas = len({headers[k].about for k in constants}) == 1
        return (constants[:1] if in_several_forms and of_one_gas else constants), True
    if not found:
        everything = _listed(headers, list(range(len(headers))))
        raise InputError(
            f"none of the columns {everything:.500} is clearly the solubility; pass {argument('x_column')}"
        )
    return found, False


def _labels(headers: list[Header], value: Header) -> tuple[dict[str, int], bool]:
    """The columns of names, and whether they are components 1 and 2."""
    found = {role: _with_role(headers, role) for role in LABELS}
    solutes, solvents = ({headers[k].about: k for k in found[role]} for role in ("solute", "solvent"))
    places = {role: indices[0] for role, indices in found.items() if indices}
    if solvents.keys() == {"1", "2"}:  # the amount that is given is nearly always the first's
        second = any(h.about == "2" and h is not value and not h.vapour for h in headers if h.role in ("x", "amount"))
        places |= {"cosolvent": solvents["2" if second else "1"], "solvent": solvents["1" if second else "2"]}
    elif numbered := solutes.keys() == {"1", "2"} and not solvents:
        own = "2" if value.about == "2" else "1"
        return places | {"solute": solutes[own], "solvent": solutes["1" if own == "2" else "2"]}, numbered
    return places, False


def _beside(
    headers: list[Header], place: int, values: list[int], labels: dict[str, int]
) -> tuple[dict[str, int], list[int]]:
    """The columns that go with this one: of the other phase and of the gas, and the amounts in the solvent."""
    value = headers[place]
    places = {role: k for role in ("salinity", "gas_fraction") for k in _with_role(headers, role)}
    if place + 1 in _with_role(headers, "unit") and not value.scale:
        places["unit"] = place + 1
    if len(densities := _with_role(headers, "density")) == len(values) == 1 and not value.scale:
        places["density"] = densities[0]
    rest = [k for k, header in enumerate(headers) if header.role in ("x", "amount") and k not in values]
    vapours = [
        k for k in rest if not value.vapour and headers[k].scale and (headers[k].vapour or headers[k].text == "x_other")
    ]
    same = [k for k in vapours if fold(headers[k].about) in ("", fold(value.about))]
    if len(vapours) == 1 and (same or _named(headers[vapours[0]])):
        places["other"] = vapours[0]
    elif same and _named(value) and all(_named(headers[k]) and _is_gas(headers[k].about) for k in vapours):
        places["gas_fraction"] = same[0]
    elif len(same) == 1:
        places["other"] = same[0]
    amounts: dict[str, int] = {}
    for k in rest:
        header = headers[k]
        numbered = "cosolvent" in labels and header.about in (
            "cosolvent",
            headers[labels["cosolvent"]].about or "cosolvent",
        )
        other = _named(header) and fold(header.about) != fold(value.about)
        if not header.vapour and (numbered or (other and not (_named(value) and _is_gas(header.about)))):
            amounts.setdefault(fold(header.about), k)
    return places, list(amounts.values())


def _uncertainties(headers: list[Header], values: list[int], choices: Choices) -> list[int]:
    """One column for each of the values, or none. u(y) is not the uncertainty of x, and nor is ΔH."""
    if "uncertainty" in choices.columns:
        found = [find_column(headers, choices.columns["uncertainty"], "uncertainty_column")]
        return found if len(values) == 1 else []
    symbol, found = headers[values[0]].symbol, _with_role(headers, "uncertainty")
    taken = {header.symbol for k, header in enumerate(headers) if k not in values and header.role[:1] in ("x", "H")}
    loose = {""} if symbol == "h" else {"", *"xyswmcb"} - (taken - {""})
    found = [k for k in found if symbol and headers[k].symbol == symbol] or [
        k for k in found if headers[k].symbol in loose
    ]
    return found if len(found) == len(values) else []


def layouts(headers: list[Header], choices: Choices) -> list[Layout]:
    """Usually one. There are more where isotherms, gases, or halves of a printed table, stand side by side."""
    values, henry = _values(headers, choices)
    found = {role: _conditions(headers, role, choices) for role in ("T", "P")}
    found |= {"x": values, "uncertainty": _uncertainties(headers, values, choices)}
    series = len(values)
    halves = len({headers[index].text for index in values}) == 1 and series in (len(found["T"]), len(found["P"]))
    conditions = [settings(headers[index].text) for index in values]
    gases = (
        len({fold(headers[k].about) for k in values if _named(headers[k]) and _is_gas(headers[k].about)}) == series > 1
    )
    solvents = len({fold(headers[k].solvent) for k in values} - {""}) == series
    if (
        not (halves or gases or solvents)
        and series > 1
        and not (all(conditions) and len(set(map(str, conditions))) == series)
    ):
        raise InputError(
            f"several columns could be the solute's share of the solvent-rich phase: {_listed(headers, values)};"
            f" pass {argument('H_column' if henry else 'x_column')}"
        )
    if halves and series > 1 and not (found["T"] or all(conditions) or "T" in choices.values):
        needed = ", ".join(map(argument, ("x_column", "P_column", "T")))
        raise InputError(f"several series stand side by side without a temperature; pass {needed}")
    for role in ("T", "P"):
        # The same quantity in two units is no ambiguity, but the same header twice is.
        units = {headers[index].unit for index in found[role]}
        if len(found[role]) not in (0, 1, series) and (len(units) < len(found[role]) or "" in units):
            raise InputError(
                f"several columns hold a {NAMES[role]}: {_listed(headers, found[role])}; pass"
                f" {argument(f'{role}_column')}"
            )
    result = []
    for k, place in enumerate(values):
        labels, reversible = _labels(headers, headers[place])
        beside, amounts = _beside(headers, place, values, labels)
        places = {role: indices[k if len(indices) == series else 0] for role, indices in found.items() if indices}
        result.append(Layout(headers, places | labels | beside, amounts, henry, reversible))
    return result
