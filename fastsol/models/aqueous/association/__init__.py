"""The equation of state in which water forms chains."""
