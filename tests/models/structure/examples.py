from tests.example import Example

EXAMPLES = {"structure": Example("structure", "paracetamol", "ethanol", (275, 330), (1e5, 1e6))}
