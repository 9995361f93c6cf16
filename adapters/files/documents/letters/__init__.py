"""The words and figures on each kind of letter."""
