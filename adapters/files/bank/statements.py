"""Reads a bank's statement, whichever form it has."""

from collections.abc import Sequence

from adapters.files.bank.movements import Download
from adapters.files.bank.statement_csv import csv_download
from adapters.files.bank.zengin_credits import is_zengin, zengin_downloads
from domain.records.collecting.transfers import StatementLayout


def read_statement(text: str, name: str, layouts: Sequence[StatementLayout]) -> list[Download]:
    return list(zengin_downloads(text, name)) if is_zengin(text) else [csv_download(text, name, layouts)]
