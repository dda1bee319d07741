"""Solids in pure and mixed liquids, learned from the structures of both."""

MODELS = {"structure": "model.STRUCTURE"}
