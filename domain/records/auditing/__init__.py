"""Records of who did what: requests, users and erasures."""
