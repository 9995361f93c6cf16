"""Debits, bank credits, slips and reminders."""
