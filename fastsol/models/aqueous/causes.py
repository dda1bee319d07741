"""The causes of a status that every model of gases in water shares. Each numbers its own doubts from 1 to 9."""

from fastsol.engine.status import EXTRAPOLATED, INVALID_INPUT, NO_SOLVENT_PHASE, cause

OTHER_GASES_P_MAX = 10e5
ICE_PRESSURE = 1e10

OTHER_GASES, OVERFULL = (cause(EXTRAPOLATED, number) for number in (10, 11))
BOILS, FROZEN, SUPERCRITICAL = (cause(NO_SOLVENT_PHASE, number) for number in (1, 2, 3))
BAD_CONSTANTS, BAD_SHARE = (cause(INVALID_INPUT, number) for number in (1, 2))

ADVICE = {
    OTHER_GASES: "over 10 bar of the gas is not named, and its effect on the solute is left out",
    OVERFULL: "partial_pressure leaves no room for water vapour in P, so the value is for the least P that does",
    BOILS: "P is the total pressure, and the water boils here",
    FROZEN: "the water is frozen",
    SUPERCRITICAL: "T is above water's critical point",
    BAD_CONSTANTS: "no substance has such constants",
    BAD_SHARE: "the solute's share of the gas is negative, or more than the whole",
}
