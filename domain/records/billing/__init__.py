"""Records that billing writes: documents, their numbers and the month's close."""
