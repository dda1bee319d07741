"""Peng-Robinson for up to 12 components: a mixed solvent, a mixed gas, or both."""
