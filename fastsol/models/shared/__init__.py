"""The little that several families of models need."""
