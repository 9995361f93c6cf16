"""Carrying a contract's books forward: making an opening, and telling whether one still holds."""
