"""The one way to write: `propose` works out what would be stored, and `commit` stores it."""
