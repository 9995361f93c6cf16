"""Reads an import's sources, and completes their records."""
