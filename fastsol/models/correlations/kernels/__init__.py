"""The compiled part of the correlations."""
