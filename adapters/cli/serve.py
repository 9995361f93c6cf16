"""Commands for the web server and its users."""

import typer

commands = typer.Typer()
