"""The records: what a journal line, a table row or a form says happened."""
