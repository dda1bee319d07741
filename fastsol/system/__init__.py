"""What a model declares and draws on: components, questions, parameters, interactions and intervals."""
