"""Connecting to SQLite and PostgreSQL, and taking turns to write."""
