"""Equations that are fitted to one system's measurements."""

MODELS = {
    "chrastil": "density_models.CHRASTIL",
    "bartle": "density_models.BARTLE",
    "mendez-santiago-teja": "density_models.MENDEZ_SANTIAGO_TEJA",
    "kumar-johnston": "density_models.KUMAR_JOHNSTON",
    "vant-hoff": "temperature_models.VANT_HOFF",
    "apelblat": "temperature_models.APELBLAT",
    "lambda-h": "temperature_models.LAMBDA_H",
    "jouyban-acree": "temperature_models.JOUYBAN_ACREE",
}
