"""What the product does. The command line, the pages, the API and the `yakkan` module all call these."""
