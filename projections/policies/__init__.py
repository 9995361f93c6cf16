"""What passes between contracts: each is an event on both, written with its cause and undone with it."""
