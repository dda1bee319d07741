"""Solids and liquids in liquids, by activity coefficients."""

MODELS = {
    "ideal": "ideal.IDEAL",
    "hildebrand": "regular_solution.HILDEBRAND",
    "hansen": "regular_solution.HANSEN",
    "unifac": "unifac.UNIFAC",
}
