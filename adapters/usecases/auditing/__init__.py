"""Replaying a disputed bill as it was known then, verifying the log, and copying it."""
