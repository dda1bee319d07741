"""The intermediate quantities of Talaat's scheme, and the factors whose product is n, in the kernel's order.

They are named in words, since the paper's symbols differ by case alone, which some file systems can't tell apart.
"""

from fastsol.quantities import Quantity

_OF_SUBSTANCE = (
    ("formation", "kJ/mol", "F = |Hf| - RT"),
    ("vaporisation", "kJ/mol", "V = Hvap - RT"),
    ("formation_per_gram", "kJ/g", "f = F/M"),
    ("vaporisation_per_gram", "kJ/g", "v = V/2M"),
    ("energy", "kJ/g", "E = f + v"),
    ("vaporisation_ratio", "1", "p = V/F"),
    ("fusion_ratio", "1", "j = (Hfus - RT)/V"),
)
_OF_PAIR = {
    "difference": "d = |p2 - p1|",
    "least_fusion_ratio": "jm = min(j1, j2)",
    "energy_ratio": "e = E2/E1",
    "solute_share": "u = E2/f1",
    "solvent_share": "w = E1/f2",
    "lattice_ratio": "A = F1 F2/L^2, of a salt",
    "salt_core": "g, of a salt",
    "core_factor": "the branch's own factor of n",
    "fusion_factor": "factor of n from the enthalpies of fusion",
    "formation_factor": "factor of n from the enthalpies of formation, B",
    "vaporisation_factor": "factor of n from v1 and v2",
    "energy_factor": "factor of n from E1 and E2",
    "damping_factor": "product of the damping factors of n",
    "boost_factor": "product of the boosts of n",
    "temperature_factor": "n over its value at 298 K",
    "temperature_power": "power of T/298 K in the temperature factor",
}

QUANTITIES = (
    *(
        Quantity(f"{role}_{name}", units, f"{meaning} of the {role}")
        for role in ("solvent", "solute")
        for name, units, meaning in _OF_SUBSTANCE
    ),
    *(Quantity(name, "1", meaning) for name, meaning in _OF_PAIR.items()),
)
