"""The inverse questions: at what pressure or temperature a given x saturates."""
