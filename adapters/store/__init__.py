"""The event log and its read tables, on SQLite or PostgreSQL."""
