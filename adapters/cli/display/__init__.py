"""Printing results for a person at a terminal."""
