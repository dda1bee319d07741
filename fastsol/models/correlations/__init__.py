"""Equations that are fitted to one system's measurements."""

MODELS = {
    "chrastil": "density_models.CHRASTIL",
    "bartle": "density_models.BARTLE",
    "mendez-santiago-teja": "density_models.MENDEZ_SANTIAGO_TEJA",
}
