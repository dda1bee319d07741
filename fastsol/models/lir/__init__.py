"""The linear isotherm regularity: a fluid in a dense fluid."""

MODELS = {
    "lir": "model.LIR",
}
CONSTANTS = "constants.KINDS"
