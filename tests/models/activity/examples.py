from tests.example import Example

_IN_LIQUID = ("naphthalene", "toluene", (270, 340), (1e5, 1e6))
EXAMPLES = {
    **{model: Example(model, *_IN_LIQUID) for model in ("ideal", "hildebrand", "hansen", "unifac")},
    "dilute-water": Example("dilute-water", "butyl acetate", "water", (280, 340), (1e5, 1e6)),
    "dilute-water, a gas": Example("dilute-water", "ethylene", "water", (285, 340), (1e5, 2e6)),
}
