"""Statutory papers, revisions and mail."""
