from tests.example import Example

EXAMPLES = {
    "association": Example("association", "CO2", "water", (300, 450), (1e6, 5e7)),
    "iapws": Example("iapws", "methane", "water", (300, 450), (1e6, 5e7)),
}
