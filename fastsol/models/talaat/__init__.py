"""Talaat's empirical scheme."""

MODELS = {
    "talaat": "model.TALAAT",
}
