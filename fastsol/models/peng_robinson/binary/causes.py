"""Why the binary kernels flag a point, and what to tell the user of each cause."""

from fastsol.engine.status import EXTRAPOLATED, METASTABLE, MISCIBLE, NO_SOLVENT_PHASE, cause

OVERHEATED, UNDERFLOW, ROUGH_SOLID, MELT = (cause(EXTRAPOLATED, number) for number in (1, 2, 3, 4))
ONE_PHASE, MELTED, SUBLIMED = (cause(MISCIBLE, number) for number in (1, 2, 3))
BOILED, FROZEN, SUPERCRITICAL, ABSURD = (cause(NO_SOLVENT_PHASE, number) for number in (1, 2, 3, 4))

ADVICE = {
    OVERHEATED: "T is so far above a critical temperature that the equation's attraction grows again",
    UNDERFLOW: "x is below 1e-200",
    ROUGH_SOLID: "the solute is frozen, and the constants of its solid are only estimated",
    MELT: "the only phase that the solid saturates is its own melt",
    METASTABLE: "the model has a stabler fluid phase, usually the solid's melt; a solute_phase of 'fluid' gives it",
    ONE_PHASE: "there is one fluid phase at every composition",
    MELTED: "the solid melts or dissolves entirely",
    SUBLIMED: "P is below the solid's sublimation pressure",
    BOILED: "the solvent has boiled away",
    FROZEN: "the solvent is frozen",
    SUPERCRITICAL: "the solvent has no liquid above its critical temperature",
    ABSURD: "T or P is too extreme for the equation to be solved",
}
