"""Where each k12 comes from, and how far it can be trusted."""
