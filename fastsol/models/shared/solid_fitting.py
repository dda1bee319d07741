"""How `fit` treats a solid's sublimation curve."""

from fastsol.system.model import Fitting

K12_OR_SUBLIMATION = Fitting(
    usual={"k12": 0.0},
    describing={"solute.sublimation_a": 14.0, "solute.sublimation_b": 5500.0, "solute.sublimation_c": 0.0},
    on_request=("solute.sublimation_c",),  # it needs a far wider range of T than solubility data have
)
