"""Putting facts into the ledger: imports, changes, peaks, and the rules between contracts."""
