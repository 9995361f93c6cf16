"""What may happen: records, the contract that judges them, and tariff editions. No clock, database or environment."""
