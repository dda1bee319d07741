"""A column of uncertainties, in the unit of the values that it stands beside."""

import math
import re
from typing import Any

from fastsol.analysis.measures import henry
from fastsol.analysis.measures.concentration import Measure, folded, logarithm
from fastsol.analysis.measures.henry import HenryForm
from fastsol.io.measurements.headers import Header


def is_expanded(header: Header) -> bool:
    """A capital U is the expanded uncertainty, which is nearly always at 95 %."""
    return bool(re.search(r"(?<![A-Za-z])U(?:_?[rc]|95)? ?\((?![XY])|(?i:expanded)|k ?= ?2\b", header.text))


def _of_constant(header: Header, form: HenryForm) -> float:
    unit = re.sub(r"(?i)^(?:u\w* ?\(\w+\)|[σδ] ?H?|\w+)", "", header.text)
    if not henry.unwrapped(unit):
        return 1.0
    own = henry.parse(unit)
    if own is None or form.base or (own.scale, own.solubility) != (form.scale, form.solubility):
        return math.nan
    return form.size / own.size if form.solubility else own.size / form.size


def _of_solubility(header: Header, value: Any, measure: Measure) -> Any:
    own = header.measure
    is_bare = own is None or (own.is_fraction and own.top == "mole" and own.size == 1)
    if measure.base and (header.symbol or not is_bare) and not logarithm(folded(header.text))[0]:
        # It is of the quantity, and the values are of its logarithm.
        linear = measure.base**value
        return _of_solubility(header, linear, measure._replace(base=0.0)) / (linear * abs(math.log(measure.base)))
    if is_bare:
        # Beside a scaled x, a column with no factor of its own may or may not share that of x.
        has_factor = measure.unit != "1" and measure.unit[0].isdigit()
        if header.symbol and measure.is_fraction:
            has_factor = measure.size != 1
        return math.nan if has_factor else 1.0
    if own[:2] == measure[:2] or (header.scale and measure.is_fraction):  # as in "100 u(w)"
        return own.size / measure.size
    return math.nan


def standard(stated: Any, in_percent: bool, header: Header, value: Any, measure: Measure | HenryForm) -> Any:
    """NaN where it is not clear what the column is in."""
    stated = stated / 2 if is_expanded(header) else stated
    if not (header.relative or in_percent):
        if isinstance(measure, Measure):
            return stated * _of_solubility(header, value, measure)
        return stated * _of_constant(header, measure)
    values_in_percent = isinstance(measure, Measure) and measure.is_fraction and measure.size == 0.01
    if values_in_percent and not re.search(r"(?i)u_?r|rsd|rel", header.text):
        return stated * math.nan  # per cent of the value, or percentage points
    share = stated * (0.01 if "%" in header.text or in_percent else header.scale or 1.0)
    return share / abs(math.log(measure.base)) if measure.base else share * abs(value)
