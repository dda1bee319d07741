"""Why the kernels for mixtures flag a point, beyond the causes of the binary ones."""

from fastsol.engine.status import EXTRAPOLATED, METASTABLE, MISCIBLE, NO_SOLVENT_PHASE, cause
from fastsol.models.peng_robinson.binary import causes

FREEZING, GUESSED = (cause(EXTRAPOLATED, number) for number in (5, 6))
THIRD_PHASE = cause(METASTABLE, 5)
ABSORBED = cause(MISCIBLE, 5)
SPLITS, NO_BUBBLE_POINT = (cause(NO_SOLVENT_PHASE, number) for number in (5, 6))

ADVICE = causes.ADVICE | {
    FREEZING: "a part of the solvent may freeze out",
    THIRD_PHASE: "a third phase is stabler, such as a liquid that condenses from the gas",
    ABSORBED: "no gas of this make-up can coexist with the liquid",
    SPLITS: "the solvent itself splits into two phases",
    NO_BUBBLE_POINT: "the solvent has no bubble point, being near or above its critical temperature",
}
