"""The compiled parts: a binary liquid, its equilibria with a solid and with another liquid, and the models of it."""
