"""The back office in a browser, and its JSON API."""
