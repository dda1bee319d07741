from tests.example import Example

_IN_CO2 = ("naphthalene", "CO2", (308, 330), (1e7, 3e7))
EXAMPLES = {
    "chrastil": Example("chrastil", *_IN_CO2, (("a", -12.0), ("b", -4500.0), ("c", 3.3))),
    "bartle": Example("bartle", *_IN_CO2, (("a", 26.0), ("b", -8000.0), ("c", 0.008))),
    "mendez-santiago-teja": Example("mendez-santiago-teja", *_IN_CO2, (("a", -9800.0), ("b", 26.0), ("c", 2.5))),
}
