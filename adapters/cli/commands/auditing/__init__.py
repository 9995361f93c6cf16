"""Disputes, the audit log, verification and copies."""
