"""Recording facts, from files and one at a time."""
