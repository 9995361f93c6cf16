"""Commands that write PDFs, bank and accounting files."""

import typer

commands = typer.Typer()
