"""Files for the bank, and its answers."""
