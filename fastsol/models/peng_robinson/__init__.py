"""The Peng-Robinson equation of state."""

MODELS = {
    "peng-robinson": "model.PENG_ROBINSON",
}
