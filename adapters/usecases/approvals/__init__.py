"""A second person's approval: which records need it, and how a request is made and decided."""
