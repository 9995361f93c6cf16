"""What must hold of the money and the meters after every step of an office's life."""

import os
from collections import Counter
from datetime import date
from random import Random

import pytest

from adapters.usecases.billing import accounting, reports
from adapters.usecases.contracts import worklist
from domain.months import last_day, month_text, parse_month
from tests.office_life import OfficeLife
from yakkan import Ledger

FIRST, LAST = parse_month("2026-11"), parse_month("2028-10")


def check_money(life, statements, *, after_run, settled):
    ledger = life.ledger
    documents, office = list(ledger.invoices()), ledger._office
    aged = list(reports.report(office, "receivables", until=date(2040, 1, 1)).rows)
    credit = {row[1]: -row[8] for row in aged}
    journal = accounting.yayoi_file(office, accounting.Selection())
    assert (
        sum(one["open"] for one in documents) - sum(credit.values())
        == journal.invoiced - journal.received - journal.fees - journal.written_off
    )

    unpaid, invoiced = Counter(), Counter()
    for one in documents:
        unpaid[one["contract"]] += one["open"]
        invoiced[one["contract"]] += one["amount"]
    assert reported(life, life.ledger._office.today) == (sum(unpaid.values()) - sum(credit.values()),) * 2
    pages = [ledger.account(one["account"]) for one in ledger.accounts()]
    assert sum(page["balance"] for page in pages) == sum(one["balance"] for one in statements)
    assert {one["number"]: one["open"] for page in pages for one in page["open_invoices"]} == {
        one["number"]: one["open"] for one in documents if one["open"]
    }
    overdue = ledger.invoice_totals()["overdue"]
    assert overdue == worklist.work_list(office).figures["overdue"] == sum(page["overdue"] for page in pages)
    trial = ledger.close_month(f"{office.today:%Y-%m}", dry_run=True)
    assert trial["closing"] == trial["open_invoices"] == sum(unpaid.values()) - sum(credit.values())
    for statement in statements:
        name, customer = statement["contract"], life.customers[statement["contract"]]
        to_invoice = statement["total"] - invoiced[name]
        assert not (settled and to_invoice), name
        if customer.punctual or settled:  # A credit note that is still to come may shrink a write-off instead.
            assert unpaid[name] - credit.get(name, 0) + to_invoice == statement["balance"], name
        if customer.punctual and (after_run or not customer.account):  # Only a run moves an account's credit.
            assert [one for one in statement["charges"] if one["kind"].startswith("late_")] == [], customer


def journal_through(life, day):
    return accounting.yayoi_file(life.ledger._office, accounting.Selection(until=day)).content


def reported(life, day):
    """What the list of receivables adds up to, and the customer ledger."""
    aged, lines = (reports.report(life.ledger._office, kind, until=day).rows for kind in ("receivables", "balances"))
    return sum(row[-1] for row in aged), sum({row[0]: row[-1] for row in lines}.values())


def check_meters(life, statements):
    usage = {statement["contract"]: sum(bill["usage"] for bill in statement["bills"]) for statement in statements}
    for site in life.sites:
        assert sum(usage[contract] for contract in site.contracts) == site.stated, site.name


@pytest.mark.parametrize("seed", range(int(os.environ.get("YAKKAN_SEEDS", "1"))))
def test_the_money_and_the_meters_add_up_after_every_step_and_an_export_gives_the_same(seed, tmp_path):
    with Ledger(tmp_path / "ledger.db", create=True) as ledger:
        life, books, closings = OfficeLife(ledger, Random(seed), tmp_path), {}, {}
        for month in range(FIRST, LAST + 1):
            for step in life.steps(month):
                statements = list(life.ledger.statements())
                check_money(life, statements, after_run=step.endswith("run"), settled=step == "whole run")
                check_meters(life, statements)
            if month % 4 == 0:
                closed = life.ledger.close_month(month_text(month - 1))
                assert closed["closing"] == closed["open_invoices"]
                closings[last_day(month - 1)] = closed["closing"]
                books[last_day(month - 1)] = journal_through(life, last_day(month - 1))
        assert {day: journal_through(life, day) for day in books} == books
        for day, closing in closings.items():
            assert reported(life, day) == (closing, closing)
        assert life.happened.keys() == {"late peak", "change", "move", "bounce", "write-off"}
        waiting = {name for name, customer in life.customers.items() if customer.unrecorded or not customer.punctual}
        assert [
            task for task in life.ledger.todo() if task["kind"] == "overdue" and task["contract"] not in waiting
        ] == []
        assert life.ledger.verify()["faults"] == []

        exported = life.ledger.export(tmp_path / "facts.jsonl")
        with Ledger(tmp_path / "copy.db", create=True) as copy:
            imported = copy.on("2028-12-16").import_files(tmp_path / "facts.jsonl")
            assert list(copy.statements()) == statements
            assert imported["position"] == exported + 1  # Besides the file's mark, no policy wrote anything.
