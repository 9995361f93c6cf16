"""Sheets in: what the columns and rows of a CSV, TSV or xlsx file mean."""
