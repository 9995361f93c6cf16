"""Getting the money in: requests to the bank, and its answers."""
