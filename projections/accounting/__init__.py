"""The books: documents and money as balanced entries."""
