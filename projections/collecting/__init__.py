"""Getting the money in: direct debits."""
