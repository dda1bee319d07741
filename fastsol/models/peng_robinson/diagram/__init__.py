"""The lines of a binary's phase diagram: compiled continuation along each, and the network that they form."""
