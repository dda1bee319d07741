from tests.example import Example

EXAMPLES = {
    "virial": Example("virial", "CO2", "N2", (140, 190), (5e5, 5e6)),
}
