"""Several contracts with one payer, and what a successor keeps. Each November bill is 317,595 yen, due on the 30th."""

from dataclasses import replace

import pytest

from adapters.usecases.billing import monthly_run
from domain.months import parse_month
from tests.bureau import applied, mandate, paid, read
from tests.support import fact, retail, sendai

NOVEMBER, DECEMBER = 317_595, 344_520
HEAD_OFFICE = {"type": "account", "account": "A", "date": "2026-10-01", "name": "見本商事", "address": "本社"}


def two_sites(bureau, **account):
    bureau.on("2026-10-12").record(HEAD_OFFICE | account).open(sendai(account="A"))
    return bureau.bill(
        "2026-11-12",
        applied(sendai(contract="C2", account="A")),
        read("2026-11-10", 2500),
        read("2026-11-10", 2500, "C2"),
    )


@pytest.mark.both_databases
def test_too_much_for_one_site_pays_the_other_from_the_day_paid_and_goes_back_when_it_bounces(bureau):
    two_sites(bureau)
    bureau.bill("2026-12-14", paid("2026-11-20", 2 * NOVEMBER))
    assert (bureau.documents("status"), bureau.balances(), bureau.late()) == ([("paid",)] * 2, [0, 0], [])
    assert bureau.copy() == list(bureau.ledger.statements())
    assert [row[4] for row in bureau.books(receivable_by_contract=True) if "仮受金" in row] == [NOVEMBER] * 2

    bureau.record(fact("payment_returned", "2026-12-14", paid="2026-11-20", amount=2 * NOVEMBER, note="不渡り"))
    assert (bureau.documents("open"), bureau.balances()) == ([(NOVEMBER,)] * 2, [NOVEMBER] * 2)


def test_a_payment_that_is_recorded_after_the_next_run_still_pays_the_oldest_invoices(bureau):
    two_sites(bureau)
    bureau.bill("2026-12-14", read("2026-12-10", 5000), read("2026-12-10", 5000, "C2"))
    bureau.bill("2026-12-15", paid("2026-11-20", 2 * NOVEMBER))
    assert bureau.documents("open") == [(0,), (0,), (DECEMBER,), (DECEMBER,)]


def test_credit_goes_back_when_its_note_is_reversed_and_nobody_is_late_for_it(bureau):
    two_sites(bureau)
    bureau.bill("2026-11-20", paid("2026-11-19", NOVEMBER), fact("reading_corrected", "2026-11-10", index=1500))
    assert bureau.balances() == [0, NOVEMBER - 112_210]
    bureau.record(paid("2026-11-20", NOVEMBER - 112_210, "C2"))
    (debit,) = bureau.bill("2026-12-05", fact("reading_corrected", "2026-11-10", index=2500))
    assert (debit["to_pay"], bureau.balances(), bureau.tasks("overdue")) == (0, [0, 112_210], [])
    assert bureau.on(debit["due"]).record(paid(debit["due"], 112_210, "C2")).late() == []


def test_money_never_moves_to_another_supplier_or_account(bureau):
    bureau.on("2026-10-12").record(HEAD_OFFICE).open(sendai(account="A"))
    others = applied(retail(contract="C2", account="A")), applied(sendai(contract="C3"))
    readings = read("2026-11-10", 2500), read("2026-11-10", 30, "C2"), read("2026-11-10", 2500, "C3")
    bureau.bill("2026-11-12", *others, *readings, paid("2026-11-12", NOVEMBER + 1000))
    assert [status for (status,) in bureau.documents("status")] == ["paid", "open", "open"]
    assert bureau.balances()[0] == -1000


@pytest.mark.both_databases
def test_a_combined_account_gets_one_statement_and_one_debit_from_its_last_bank_account(bureau):
    sent = two_sites(bureau, combined=True)
    assert [one["addressee"]["address"] for one in sent] == ["本社"] * 2
    bureau.record(mandate("2026-10-11"), mandate("2026-11-01", "C2", account_number="7654321"))
    assert bureau.request_debit("2026-11-27") == [("7654321", 2 * NOVEMBER)]
    assert bureau.on("2026-11-30").bank_answers().documents("status") == [("paid",)] * 2


@pytest.mark.both_databases
@pytest.mark.usefixtures("small_pages")
def test_an_account_may_span_the_pages_of_a_run_in_several_processes(bureau):
    names = [f"C{n}" for n in range(1, 6)]
    bureau.on("2026-10-12").record(HEAD_OFFICE | {"combined": True}).open(sendai(account="A"))
    bureau.on("2026-11-12").record(*(applied(sendai(contract=name, account="A")) for name in names[1:]))
    bureau.record(*(read("2026-11-10", 2500, name) for name in names), paid("2026-11-11", NOVEMBER + 1000, "C5"))
    (covering,) = monthly_run.run(replace(bureau.office, jobs=2), parse_month("2026-11")).coverings
    assert ([one.contract for one in covering.documents], covering.to_pay) == (names, 4 * NOVEMBER - 1000)
    assert bureau.documents("credit_applied") == [(1000,), (0,), (0,), (0,), (NOVEMBER,)]

    bureau.record(
        {"type": "payment_received", "date": "2026-11-12", "amount": covering.to_pay, "invoice": covering.number}
    )
    assert bureau.balances() == [0] * 5
    assert monthly_run.run(bureau.office, parse_month("2026-11")).coverings == []
    assert bureau.ledger.verify()["ok"]


def test_an_account_that_is_not_on_record_may_be_misspelt(bureau):
    assert bureau.open(sendai(account="B")).said == ["no account record has the id B"]


def test_a_successor_keeps_the_account_the_mandate_and_the_credit(bureau):
    bureau.open(sendai()).bill(
        "2026-11-12", mandate("2026-10-11"), read("2026-11-10", 2500), paid("2026-11-12", NOVEMBER + 100_000)
    )
    (invoice,) = bureau.change("C1", "2026-11-11", "C2", max_flow=35).bill("2026-12-14", read("2026-12-10", 5000, "C2"))
    december = DECEMBER - 5 * 440
    assert (invoice["account"], invoice["credit_applied"], bureau.balances()) == (
        "C1",
        100_000,
        [0, december - 100_000],
    )
    assert bureau.request_debit("2026-12-25") == [("0034567", december - 100_000)]


def test_a_new_tenant_keeps_nothing_of_the_last_ones(bureau):
    left = fact("cancelled", "2026-11-10", reason="customer_request")
    bureau.open(sendai()).bill(
        "2026-11-12", mandate("2026-10-11"), read("2026-11-10", 2500), paid("2026-11-12", NOVEMBER + 5), left
    )
    tenant = applied(
        sendai(contract="C2"), site="site-C1", date="2026-11-11", index=2500, customer="見本別社", replaces="C1"
    )
    bureau.bill("2026-12-14", tenant, read("2026-12-10", 5000, "C2"))
    assert (bureau.balances(), bureau.request_debit("2026-12-25")) == ([-5, DECEMBER], [])


def test_credit_that_came_in_time_undoes_the_lateness_of_the_other_sites_later_payment(bureau):
    two_sites(bureau)
    bureau.bill("2026-12-14", read("2026-12-10", 5000), read("2026-12-10", 5000, "C2"))
    assert bureau.bill("2026-12-20", paid("2026-11-20", 2 * NOVEMBER), paid("2026-12-18", 2 * DECEMBER, "C2")) == []
    assert (bureau.late(), bureau.balances()) == ([], [0, 0])
