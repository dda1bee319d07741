"""The virial series: a solid in a moderately compressed gas."""

MODELS = {
    "virial": "model.VIRIAL",
}
