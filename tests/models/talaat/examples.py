from tests.example import Example

EXAMPLES = {
    "talaat": Example("talaat", "naphthalene", "benzene", (270, 340), (1e5, 1e6)),
}
