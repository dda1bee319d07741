"""Solids in CO2 with no parameters from the user: a library of fits, an estimate, and anchors."""
