"""The one account: what paid what, what is open, and what lateness costs."""
