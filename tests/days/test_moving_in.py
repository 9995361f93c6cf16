"""Leaving an old system: its debts, its credits, its past readings, and the parallel run."""

import pytest

from tests.bank_files import notice
from tests.bureau import applied, mandate, paid, read
from tests.days.test_paying import ACCOUNT, HOME, WORKS, nets, saved
from tests.support import bushu, fact, osaka, retail, sendai, steam_boiler
from yakkan import Refused

DAY = "2026-10-10"
TAKEN = fact("taken_over", DAY)


def old(number="OLD-0042", day=DAY, **fields):
    return fact("old_invoice", day, **{"number": number, "amount": 5000, "unpaid": 3000, "due": "2026-11-09"} | fields)


def past(day, usage, **fields):
    return fact("old_reading", day, usage=usage, **fields)


@pytest.fixture
def moved(bureau):
    return bureau.open(retail(customer_kana="ミホン")).record(TAKEN, old()).on("2026-11-20")


@pytest.mark.both_databases
def test_an_old_invoice_is_listed_brought_forward_and_explained_but_is_no_sale(moved):
    [invoice] = moved.bill("2026-11-20", read("2026-11-10", 30))
    assert moved.documents("number", "amount", "open", "status", "taken_over")[0] == (
        "OLD-0042",
        5000,
        3000,
        "overdue",
        True,
    )
    assert (invoice["brought_forward"], nets(moved)) == (3000, {"売掛金": HOME})
    assert [step["value"] for step in moved.ledger.explain("C1", DAY)["steps"]] == [5000]
    assert [one["contract"] for one in moved.ledger.contracts("ｏｌｄ－0042")] == ["C1"]
    assert [one["number"] for one in moved.ledger.account("C1")["open_invoices"]] == ["OLD-0042", invoice["number"]]
    assert [letter["invoices"] for letter in moved.ledger.remind(dry_run=True)] == [["OLD-0042"]]
    assert (moved.ledger.verify()["faults"], moved.copy()) == ([], list(moved.ledger.statements()))
    with pytest.raises(Refused, match="invoice of the old system"):
        moved.ledger.pdf("OLD-0042")


@pytest.mark.parametrize(("payer", "text"), [("ﾀﾞﾚｶ", "OLD0042"), ("ﾐﾎﾝ", "")])
def test_a_transfer_pays_it_by_its_number_or_by_the_payers_name(moved, payer, text):
    assert moved.ledger.bank_import(saved(moved, notice((payer, 3000), text=text)))["matched"] == 1
    assert moved.documents("status") == [("paid",)]


def test_a_credit_that_waits_holds_its_reminder_back_and_a_clerk_can_name_it(moved):
    moved.ledger.bank_import(saved(moved, notice(("ﾀﾞﾚｶ", 3000))))
    assert (moved.ledger.remind(dry_run=True), moved.ledger.bank_unmatched()[0]["candidates"]) == ([], ["OLD-0042"])
    moved.ledger.bank_match("20261120-1", "old-0042")
    assert moved.balances() == [0]


@pytest.mark.parametrize("number", ["OLD-0042", None])
def test_it_is_debited_and_not_chased(bureau, number):
    item = {"kind": "bill", "date": DAY, "amount": WORKS, "unpaid": WORKS, "number": number}
    bureau.open(sendai()).record(TAKEN | {"earlier": [item]}, mandate("2024-01-01")).on("2026-11-20")
    assert (bureau.ledger.remind(dry_run=True), bureau.request_debit("2026-11-27")) == ([], [("0034567", WORKS)])
    assert bureau.on("2026-11-30").bank_answers().documents("number", "status") == [(number or "C1-20261010", "paid")]
    assert bureau.late() == []


@pytest.mark.parametrize("paid_after", [0, 3])
def test_it_stands_the_same_once_the_books_are_carried_forward(moved, paid_after):
    for n, month in enumerate(["2026-11", "2026-12", "2027-01", "2027-02", "2027-03", "2027-04"]):
        [invoice] = moved.bill(f"{month}-20", read(f"{month}-10", 30 * n + 30))
        moved.record(paid(f"{month}-20", HOME, invoice=invoice["number"]))
        if n == paid_after:
            moved.record({"type": "payment_received", "date": f"{month}-20", "amount": 3000, "invoice": "OLD-0042"})
        assert moved.documents("open", "status")[0] == ((0, "paid") if n >= paid_after else (3000, "overdue"))
    assert moved.ledger.verify()["faults"] == []


def test_a_covering_statement_brings_it_forward(bureau):
    bureau.open(retail(account="A")).record(ACCOUNT | {"account": "A", "combined": True}, TAKEN, old())
    bureau.bill("2026-11-12", read("2026-11-10", 30))
    assert [one["to_pay"] for one in bureau.ledger.account("A")["coverings"]] == [HOME + 3000]


@pytest.mark.parametrize("records", [[TAKEN | {"credit": 3000}], [TAKEN, fact("old_credit", DAY, credit=3000)]])
def test_a_credit_pays_the_next_invoice_and_is_no_receipt(bureau, records):
    [invoice] = bureau.open(retail()).record(*records).bill("2026-11-12", read("2026-11-10", 30))
    assert (invoice["open"], nets(bureau)) == (HOME - 3000, {"売掛金": HOME})
    closed = bureau.on("2026-12-01").ledger.close_month("2026-10")
    assert (closed["taken_over"], closed["receipts"], closed["closing"]) == (-3000, 0, -3000)


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        (old(contract="C2"), "an invoice of contract C1"),
        (old("TOKYO-AREA-RETAILER-000009", contract="C2"), "another prefix"),
        (old("OLD-1", amount=1, unpaid=1), "already taken over"),
        (old("OLD-1", "2026-10-11"), "after the takeover"),
        (old("OLD-1", "2026-09-10", unpaid=None), "0 if paid"),
        (old("OLD-1", "2026-09-10", unpaid=5001), "more than the amount"),
        (old("OLD-1", contract="C3"), "not taken over"),
        (past("2026-11-10", 30), "is a meter_read"),
    ],
)
def test_what_cannot_have_come_from_the_old_system_is_refused(moved, record, cause):
    moved.record(applied(retail(contract="C2")), TAKEN | {"contract": "C2"}, applied(retail(contract="C3")))
    with pytest.raises(Refused, match=cause):
        moved.record(record)


def test_an_undone_sheet_of_debts_leaves_the_list_and_the_totals(moved):
    moved.ledger.import_files(saved(moved, "契約番号,検針日,請求書番号,請求金額,未収金\nC1,2026/9/10,OLD-0007,900,900"))
    assert (len(moved.documents()), moved.ledger.moved_in()["debts_amount"]) == (2, 3900)
    moved.ledger.undo(moved.ledger.imports()[-1]["batch"], note="誤り")
    assert (moved.documents("number"), moved.ledger.moved_in()["debts_amount"]) == ([("OLD-0042",)], 3000)


def mid_term(maker, usage, peak):
    """Returns a contract whose term began in October, taken over after its April reading, and its whole twin."""
    whole = maker().months(12, usage).add("peak_recorded", "2027-01-09", flow=peak)
    readings = [one for one in whole.records if one["type"] == "meter_read"]
    story = maker(date="2027-04-11", index=readings[5]["index"], end_month="2027-10")
    story.add("taken_over", "2027-04-10", supply_started="2026-10-11").records += readings[6:]
    history = [past(one["date"], usage, flow=peak if one["date"] == "2027-01-10" else None) for one in readings[:6]]
    return story, history, whole


@pytest.mark.parametrize(
    ("maker", "usage", "peak"), [(steam_boiler, 1000, 33), (sendai, 1500, 44), (osaka, 9000, 220), (bushu, 7000, 165)]
)
def test_a_term_that_is_taken_over_in_its_middle_settles_and_renews_as_a_whole_one(maker, usage, peak):
    story, history, whole = mid_term(maker, usage, peak)
    story.records += history
    for one in (story, whole):
        one.add("meter_read", "2027-11-10", index=usage * 13)
    ours, theirs = story.statement(), whole.statement()
    assert (ours["terms"], ours["bills"], ours["warnings"]) == (
        theirs["terms"],
        theirs["bills"][6:],
        theirs["warnings"],
    )
    assert ours["charges"] == theirs["charges"]
    assert ours["terms"][0]["usage"] == usage * 12
    assert ours["terms"][0]["next_floor"] or ours["charges"] or ours["terms"][1]["annual_plan"] == usage * 12


def test_without_its_earlier_months_the_term_is_listed_and_its_settlement_held(bureau):
    story, history, _ = mid_term(osaka, 9000, 200)
    bureau.on("2027-10-12").record(*story.journal(), *history[3:]).run()
    assert "lacks its months from 2026-11 to 2027-01" in bureau.held()[0]
    assert (bureau.record(*history[:3]).held(), bureau.tasks("conditions")) == ([], [])


def test_the_months_after_a_move_are_billed_although_the_old_ones_have_no_prices(bureau):
    story, history, _ = mid_term(sendai, 2500, 40)
    records = [
        one for one in story.journal() if one.get("window_end", "9") >= "2027-02" and one.get("date", "") < "2027-06"
    ]
    assert [one["amount"] for one in bureau.bill("2027-05-12", *records, *history, release_held=True)] == [WORKS]


def test_past_readings_fill_the_chart_the_estimate_and_the_forecast(moved):
    moved.record(*(past(f"{2025 + (n > 12)}-{(n - 1) % 12 + 1:02}-10", n) for n in range(11, 23)))
    assert [row["usage"] for row in moved.ledger.estimate("2026-11")["estimates"]] == [22]
    [invoice] = moved.bill("2026-11-20")
    assert list(invoice["bill"]["usage_by_month"].values()) == [*range(11, 23), 22]
    ahead = moved.ledger.whatif("C1", {"basis": "last_year", "through": "2027-01"})
    assert [bill["usage"] for bill in ahead["after"]["bills"]] == [22, 12, 13]


def test_a_parallel_run_lists_what_differs_or_is_on_one_side_only_and_records_nothing(bureau):
    names = ("001", "002", "003", "004")
    bureau.open(retail()).on("2026-12-12").record(*(applied(retail(contract=name)) for name in names))
    bureau.record(*(read("2026-11-10", 30, name) for name in names[:3]), read("2026-12-10", 60, "001"))
    rows = [f"{name},2026/11/10,{yen}" for name, yen in (("1", HOME), ("002", HOME + 1), ("004", 7), ("X", 8))]
    head, sheet = bureau.ledger.head(), "\n".join(["契約番号,検針日,請求額", *rows])
    found = bureau.ledger.compare(saved(bureau, sheet))
    assert [(row["contract"], row["theirs"], row["ours"]) for row in found["differences"]] == [
        ("002", HOME + 1, HOME),
        ("003", None, HOME),
        ("004", 7, None),
        ("X", 8, None),
    ]
    assert (found["same"], bureau.ledger.head()) == (1, head)
    with pytest.raises(Refused, match=r"file.csv:6: .*twice"):
        bureau.ledger.compare(saved(bureau, f"{sheet}\n{rows[1]}"))


@pytest.mark.parametrize("maker", [retail, sendai, osaka])
def test_a_former_customer_is_moved_in_for_the_debt_alone(bureau, maker):
    left = fact("cancelled", DAY, reason="customer_request")
    bureau.open(maker(date=DAY)).record(TAKEN, old(), left).on("2026-12-20")
    assert (bureau.run()["issued"], bureau.held(), bureau.balances(), bureau.tasks("reading")) == (0, [], [3000], [])
    assert [letter["invoices"] for letter in bureau.ledger.remind(dry_run=True)] == [["OLD-0042"]]
    assert (bureau.ledger.estimate("2026-12")["estimates"], bureau.ledger.verify()["faults"]) == ([], [])


def test_one_who_left_before_the_first_edition_blocks_nothing(bureau):
    left = [fact("taken_over", "2019-01-10"), fact("cancelled", "2019-01-10", reason="customer_request")]
    assert bureau.open(retail(date="2019-01-10")).record(*left).statement()["blocked"] == []


def test_advice_goes_by_the_old_peaks_and_needs_no_reading_since_the_move(bureau):
    story, history, _ = mid_term(osaka, 9000, 220)
    bureau.on("2027-04-20").record(*(one for one in story.journal() if one["type"] != "meter_read"), *history)
    advice = bureau.ledger.advise("C1")
    assert advice["next_flow"]["cover"]["flow"] == 220
    assert "The first reading since the move is a forecast." in advice["assumptions"]


def test_a_household_is_advised_from_its_old_readings(moved):
    moved.record(*(past(f"{2025 + (n > 12)}-{(n - 1) % 12 + 1:02}-10", 30) for n in range(11, 23)))
    assert moved.ledger.advise("C1")["alternatives"][0]["yearly"] == 12 * HOME


def test_the_old_sum_of_two_meters_is_not_given_to_one(moved):
    moved.record(past(DAY, 50), fact("meter_added", DAY, meter="B", index=0), read("2026-11-10", 20) | {"meter": "B"})
    found = moved.ledger.estimate("2026-11")
    assert (found["estimates"], len(found["warnings"])) == ([], 1)
    moved.on("2026-12-20").record(read("2026-12-10", 61))
    assert moved.ledger.estimate("2026-11")["estimates"][0]["usage"] == 31
