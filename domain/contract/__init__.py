"""The contract: its periods, terms, next year's floor, meter and conditions, and what it refuses to record."""
