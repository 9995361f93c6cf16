"""Everything that touches the world: the store, the use cases, the command line, the web and file formats."""
