"""Commands that price a change before it is made."""

import typer

commands = typer.Typer()
