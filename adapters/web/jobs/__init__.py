"""Work over the whole portfolio, done in the background while a page shows its progress."""
