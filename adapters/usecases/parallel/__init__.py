"""Work over the whole portfolio, a page of contracts at a time, in one process or many."""
