"""Training the model `structure`: python -m scripts.learning.structure DATA_FOLDER."""
