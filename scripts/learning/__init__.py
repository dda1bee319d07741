"""What the scripts that train the learned tables share."""
