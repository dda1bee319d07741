"""The figures that belong to one paper's model."""
