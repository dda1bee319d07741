import fastsol as fs
from tests.example import Example

_IN_CO2 = ("naphthalene", "CO2", (308, 330), (1e7, 3e7))
_IN_ETHANOL = ("benzoic acid", "ethanol", (280, 330), (1e5, 2e5))
_IN_A_MIXTURE = ("benzoic acid", fs.mixture("water", {"ethanol": 0.3}), (280, 330), (1e5, 2e5))
SEVEN = {"A1": 3.0, "B1": -3150.0, "A2": 2.9, "B2": -1380.0, "J0": 900.0, "J1": -500.0, "J2": -700.0}
EXAMPLES = {
    "chrastil": Example("chrastil", *_IN_CO2, (("a", -12.0), ("b", -4500.0), ("c", 3.3))),
    "bartle": Example("bartle", *_IN_CO2, (("a", 26.0), ("b", -8000.0), ("c", 0.008))),
    "mendez-santiago-teja": Example("mendez-santiago-teja", *_IN_CO2, (("a", -9800.0), ("b", 26.0), ("c", 2.5))),
    "kumar-johnston": Example("kumar-johnston", *_IN_CO2, (("a", 4.0), ("b", -4000.0), ("c", 0.0058))),
    "vant-hoff": Example("vant-hoff", *_IN_ETHANOL, (("A", 2.9), ("B", -1380.0))),
    "apelblat": Example("apelblat", *_IN_ETHANOL, (("A", -30.6), ("B", 120.0), ("C", 5.0))),
    "lambda-h": Example("lambda-h", *_IN_ETHANOL, (("lambda_", 0.6), ("h", 2600.0))),
    "jouyban-acree": Example("jouyban-acree", *_IN_A_MIXTURE, tuple(SEVEN.items())),
}
