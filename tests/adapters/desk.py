"""An office with one steam boiler, whose months are 335,528 yen, and a bank that answers by the published offsets."""

from dataclasses import replace
from datetime import date

from adapters.files.settings import parse_settings
from adapters.files.source import Source
from adapters.usecases.billing import monthly_run
from adapters.usecases.contracts import statements
from adapters.usecases.recording import importing
from domain.months import parse_month
from domain.records.parsing import parse_record

SUPPLIER = "tokyo-gas-yamanashi"
FIRST, SECOND, THIRD = (f"TOKYO-GAS-YAMANASHI-00000{n}" for n in (1, 2, 3))
ISSUER = {
    "type": "issuer",
    "supplier": SUPPLIER,
    "date": "2026-01-01",
    "name": "見本ガス株式会社",
    "registration_number": "T9234567890123",
    "address": "山梨県甲府市見本1-1",
    "pay_to": "見本銀行 本店 普通 0000001",
}
ACCOUNT = {
    "bank_code": "0999",
    "branch_code": "012",
    "account_type": "ordinary",
    "account_number": "34567",
    "holder": "カ）ミホンショウジ",
}
SETTINGS_TOML = f"""
[collectors.{SUPPLIER}]
code = "12345"
name = "ミホンガス（カ"
bank_code = "9999"
bank_name = "ミホン"
branch_code = "001"
branch_name = "ホンテン"
account_type = "current"
account_number = "1"
"""
SETTINGS = parse_settings(SETTINGS_TOML.encode(), "office.toml")
COLLECTOR = {"type": "collector", "supplier": SUPPLIER, "collector": SETTINGS.collectors[SUPPLIER].model_dump()}


class Desk:
    """A ledger on a day that the test moves."""

    def __init__(self, office):
        self.office = office

    def on(self, day):
        self.office = replace(self.office, pretend_today=date.fromisoformat(day))
        return self

    def load(self, *records):
        importing.import_sources(self.office, [Source("", [(0, parse_record(record)) for record in records])])
        return self

    def add(self, record_type, day, contract="C1", **fields):
        return self.load({"type": record_type, "contract": contract, "date": day, **fields})

    def run(self):
        return monthly_run.run(self.office, parse_month(f"{self.office.today:%Y-%m}"), release_held=True).documents

    def statement(self, contract="C1"):
        return next(statements.statements(self.office, [contract]))

    def position(self):
        with self.office.store.reading() as log:
            return log.head().position


def answered(request, codes=""):
    """The bank's result, with a code for each debit. Those beyond `codes` are collected."""
    header, *debits, trailer, end = request.split(b"\r\n")[:-1]
    codes = codes.ljust(len(debits), "0")
    debits = [line[:111] + code.encode() + line[112:] for line, code in zip(debits, codes, strict=True)]
    collected = [int(line[80:90]) for line in debits if line[111:112] == b"0"]
    failed = [int(line[80:90]) for line in debits if line[111:112] != b"0"]
    totals = b"%06d%012d%06d%012d" % (len(collected), sum(collected), len(failed), sum(failed))
    return b"".join(line + b"\r\n" for line in [header, *debits, trailer[:19] + totals + trailer[55:], end])
