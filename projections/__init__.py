"""What follows from the facts: pure functions from a contract and reference data to money. One module a rule."""
