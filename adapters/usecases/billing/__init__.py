"""The monthly run, and what goes out afterwards: PDFs, reports and the accounting entries."""
