"""The accounting journal: documents and money as balanced entries."""
