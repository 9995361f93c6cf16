"""Forms: what they ask, and what was typed into them."""
