"""Commands for spreadsheets."""

import typer

commands = typer.Typer()
