"""Tables in: CSV, TSV and xlsx, as people save and type them."""
