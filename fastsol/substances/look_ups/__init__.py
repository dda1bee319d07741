"""Where the general constants come from, a topic to a file. Every value is checked before it is used."""
