"""Work over the whole portfolio, a partition at a time, in one process or many."""
