"""Pricing a change before it is made."""
