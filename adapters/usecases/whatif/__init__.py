"""Pricing a change before it is made. Nothing here writes."""
