from tests.example import Example

_IN_LIQUID = ("naphthalene", "toluene", (270, 340), (1e5, 1e6))
EXAMPLES = {
    **{model: Example(model, *_IN_LIQUID) for model in ("ideal", "hildebrand", "hansen", "unifac")},
}
