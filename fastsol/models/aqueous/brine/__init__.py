"""The `aqueous` model: gases and their mixtures in water, brines and seawater, and the water in the gas."""
