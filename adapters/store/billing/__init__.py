"""The monthly run, its documents and the close."""
