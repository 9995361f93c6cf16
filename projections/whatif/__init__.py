"""What-ifs: the real replay, over an overlay on the log."""
