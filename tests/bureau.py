"""An office that a test works in day by day, through the public module."""

import csv
import io
from datetime import date

from adapters.usecases.billing import accounting
from adapters.usecases.collecting import debits
from adapters.usecases.collecting.debit_results import read_result
from adapters.usecases.contracts import worklist
from adapters.usecases.recording import changing
from tests.adapters.desk import ACCOUNT, COLLECTOR, ISSUER, SUPPLIER, answered
from tests.support import fact
from yakkan import Ledger

SUPPLIERS = (SUPPLIER, "sendai-city", "osaka-gas", "bushu-gas", "tokyo-area-retailer")


def read(day, index, contract="C1", **fields):
    return fact("meter_read", day, contract=contract, index=index, **fields)


def paid(day, amount, contract="C1", **fields):
    return fact("payment_received", day, contract=contract, amount=amount, **fields)


def mandate(day, contract="C1", **fields):
    return fact("bank_account", day, contract=contract, **ACCOUNT | fields)


def applied(story, **fields):
    return story.records[0] | fields


class Bureau:
    def __init__(self, ledger, folder):
        self.ledger, self.folder, self.said = ledger, folder, []

    def open(self, story, *, issuers=True):
        """Fuel stands at the story's base price, so its bills are the ones that its maker's docstring gives."""
        named = [ISSUER | {"supplier": supplier} for supplier in SUPPLIERS] if issuers else []
        return self.on("2026-10-12").record(*story.journal(), *named)

    def on(self, day):
        self.ledger, self.today = self.ledger.on(day), day
        return self

    @property
    def office(self):
        return self.ledger._office

    def record(self, *records):
        """`said` is then its warnings."""
        self.said = [warning["message"] for warning in self.ledger.record(*records)["warnings"]] if records else []
        return self

    def run(self, **options):
        return self.ledger.run(self.today[:7], **options)

    def bill(self, day, *records, **options):
        """Records on that day, runs, and gives the new documents."""
        known = len(self.on(day).record(*records).documents())
        self.run(**options)
        return self.documents()[known:]

    def change(self, contract, starts, successor, **changes):
        changing.change(self.office, contract, starts=date.fromisoformat(starts), successor=successor, changes=changes)
        return self

    def documents(self, *fields):
        found = list(self.ledger.invoices())
        return [tuple(one[name] for name in fields) for one in found] if fields else found

    def statement(self, contract="C1"):
        return self.ledger.statement(contract)

    def balances(self):
        return [statement["balance"] for statement in self.ledger.statements()]

    def usage(self):
        return [[bill["usage"] for bill in statement["bills"]] for statement in self.ledger.statements()]

    def late(self):
        charges = (charge for statement in self.ledger.statements() for charge in statement["charges"])
        return [charge["amount"] for charge in charges if charge["kind"].startswith("late_")]

    def tasks(self, kind):
        return [task for task in self.ledger.todo() if task["kind"] == kind]

    def held(self):
        """Why each held bill is."""
        return [one.reason.en for _, one in worklist.work_list(self.office).held]

    def books(self, **accounts):
        """Debit, its tax class, credit, its tax class, yen and tax of each entry."""
        if accounts:
            self.ledger.record({"type": "chart_of_accounts", "chart": accounts})
        content = accounting.yayoi_file(self.office, accounting.Selection()).content
        rows = csv.reader(io.StringIO(content.decode("cp932")))
        return [(row[4], row[7], row[10], row[13], int(row[8]), int(row[9]) + int(row[15])) for row in rows]

    def request_debit(self, day, supplier="sendai-city", **options):
        """Each line's account number and amount."""
        self.ledger.record(COLLECTOR | {"supplier": supplier})
        out = self.folder / f"debit-{self.ledger.head()['position']}.txt"
        file = debits.request(self.office, date.fromisoformat(day), supplier=supplier, out=out, **options)
        self.request, self.said = file.content, [warning.message.en for warning in file.warnings]
        return [(line[43:50].decode(), int(line[80:90])) for line in self.request.splitlines() if line[:1] == b"2"]

    def bank_answers(self, codes=""):
        report = read_result(self.office, answered(self.request, codes), "result.txt")
        self.said = [warning.message.en for warning in report.warnings]
        return self

    def copy(self):
        """The statements of a new ledger made from this one's export."""
        self.ledger.export(self.folder / "export.jsonl")
        with Ledger(self.folder / "copy.db", create=True) as copy:
            copy.on(self.today).import_files(self.folder / "export.jsonl")
            return list(copy.statements())
