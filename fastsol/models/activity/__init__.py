"""Solids and liquids in liquids, by activity coefficients, and what dissolves sparingly in water."""

MODELS = {
    "ideal": "ideal.IDEAL",
    "hildebrand": "regular_solution.HILDEBRAND",
    "hansen": "regular_solution.HANSEN",
    "unifac": "unifac.UNIFAC",
    "dilute-water": "water.model.DILUTE_WATER",
}
