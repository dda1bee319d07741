"""The ways in which a solubility or a Henry's constant is stated, and the way from each to x or H and back."""
