"""Turns a sheet's rows and cells into a record's fields."""
