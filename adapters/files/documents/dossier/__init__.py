"""The dossier: one HTML file, with a page to read and the events from which it can be recomputed."""
