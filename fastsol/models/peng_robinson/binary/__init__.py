"""The kernels of two components: 1 is the solvent and 2 the solute."""
