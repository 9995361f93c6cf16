"""Contracts, accounts, prices and tariffs."""
