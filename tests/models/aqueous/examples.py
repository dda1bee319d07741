from tests.example import Example

EXAMPLES = {
    "aqueous": Example("aqueous", "CO2", "seawater", (300, 450), (1e6, 5e7)),
    "association": Example("association", "CO2", "water", (300, 450), (1e6, 5e7)),
    "iapws": Example("iapws", "methane", "water", (300, 450), (1e6, 5e7)),
}
