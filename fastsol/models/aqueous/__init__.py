"""Gases in water."""

MODELS = {
    "association": "association.model.ASSOCIATION",
    "iapws": "iapws.IAPWS",
}
CONSTANTS = "constants.KINDS"
