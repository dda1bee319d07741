"""Gases in water, brines and seawater."""

MODELS = {
    "aqueous": "brine.model.AQUEOUS",
    "association": "association.model.ASSOCIATION",
    "iapws": "iapws.IAPWS",
}
CONSTANTS = "constants.KINDS"
