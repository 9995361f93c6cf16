"""Finds out from a sheet's titles and headings what it holds."""
