"""Leaving an old system: the totals of what was brought along, and the parallel run."""
