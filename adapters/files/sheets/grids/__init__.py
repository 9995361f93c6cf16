"""From a CSV, TSV or xlsx file to rows of cells under a header."""
