"""The command that moves a ledger to another database."""

import typer

commands = typer.Typer()
