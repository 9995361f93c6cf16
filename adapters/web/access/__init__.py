"""Who may come in: users, their sessions and their tokens."""
