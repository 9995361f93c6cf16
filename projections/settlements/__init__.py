"""Charges beside the bill: overage and what the floor does to it, shortfalls, cancellation, mains works."""
