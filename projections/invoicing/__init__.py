"""From a statement to documents: what to invoice, what to hold, and what to correct with a note."""
