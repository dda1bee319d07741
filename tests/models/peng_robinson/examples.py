import fastsol as fs
from tests.example import Example

_IN_CO2 = ("naphthalene", "CO2", (308, 330), (1e7, 3e7))
_IN_A_MIXTURE = ("CO2", fs.mixture("decane", {"propane": 0.02}), (310, 380), (5e5, 7e6))
EXAMPLES = {
    "peng-robinson": Example("peng-robinson", *_IN_CO2),
    "peng-robinson split": Example("peng-robinson", "CO2", "decane", (310, 380), (5e5, 7e6)),
    "peng-robinson mixture": Example("peng-robinson", *_IN_A_MIXTURE),
}
