"""What the machine allows this process, and the refusal of what won't fit."""
