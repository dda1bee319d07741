"""Each paper's own results, as figures and tables."""
