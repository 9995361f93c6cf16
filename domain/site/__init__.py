"""A supply point outlives its contracts: what one of them hands to the next."""
