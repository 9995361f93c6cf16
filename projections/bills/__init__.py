"""A period's bill: prices, fuel adjustment, proration and the curtailment discount."""
