from tests.example import Example

EXAMPLES = {
    "lir": Example("lir", "ammonia", "water", (280, 370), (5e4, 2e6)),
}
