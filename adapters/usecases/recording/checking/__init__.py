"""Checks an import's records against the ledger."""
