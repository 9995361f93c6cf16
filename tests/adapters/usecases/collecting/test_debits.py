from datetime import date

import pytest

from adapters.files.reading import read_file
from adapters.store.store import Store
from adapters.usecases.auditing import copies
from adapters.usecases.collecting import debits
from adapters.usecases.collecting.debit_results import read_result
from adapters.usecases.collecting.writing_out import downloaded
from adapters.usecases.contracts.statements import statements
from adapters.usecases.office import Office
from adapters.usecases.recording import importing
from domain.problems import Refused
from tests.adapters.desk import ACCOUNT, COLLECTOR, FIRST, SUPPLIER, Desk, answered
from tests.faults import before_statement
from tests.support import steam_boiler

NOVEMBER, DECEMBER = date(2026, 11, 27), date(2026, 12, 28)


@pytest.fixture
def mandated(invoiced):
    return invoiced.load(COLLECTOR).add("bank_account", "2026-10-11", **ACCOUNT)


def ask(desk, day=NOVEMBER, **options):
    file = debits.request(desk.load(COLLECTOR).office, day, **options)
    downloaded(desk.office, file.paper)
    return file


def amounts(file):
    return [request.amount for request in file.requests]


def reasons(file):
    return " ".join(warning("en") for warning in file.warnings)


def read(desk, content, day="2026-11-30"):
    return read_result(desk.on(day).office, content, "result.txt")


def december(desk):
    desk.on("2026-12-16").add("meter_read", "2026-12-10", index=6000).run()
    return desk


def another(desk, contract, **account):
    story = steam_boiler(contract=contract).months(1).add("bank_account", "2026-10-11", **ACCOUNT | account)
    desk.load(*story.records).run()


def test_a_collected_debit_pays_its_bill_on_the_debit_day(mandated):
    report = read(mandated, answered(ask(mandated).content))
    assert (report.collected, report.amount, report.failed) == (1, 335_528, 0)
    assert mandated.statement()["balance"] == 0


def test_a_contract_without_a_bank_account_is_not_debited(invoiced, tmp_path):
    assert amounts(ask(invoiced, out=tmp_path / "request.txt")) == []
    assert not (tmp_path / "request.txt").exists()


def test_a_bill_is_not_debited_before_it_is_invoiced(mandated):
    mandated.on("2026-12-16").add("meter_read", "2026-12-10", index=6000)
    assert amounts(ask(mandated, DECEMBER)) == [335_528]


def test_an_invoice_already_requested_is_not_requested_again(mandated):
    ask(mandated)
    assert amounts(ask(mandated)) == amounts(ask(mandated, date(2026, 11, 30))) == []
    assert [invoice.bill for invoice in ask(december(mandated), DECEMBER).requests[0].invoices] == [date(2026, 12, 10)]


def test_of_two_requests_at_once_only_one_is_recorded_and_written(mandated, tmp_path):
    with before_statement("BEGIN IMMEDIATE", lambda _: ask(mandated, date(2026, 11, 30), out=tmp_path / "rival.txt")):
        assert amounts(ask(mandated, out=tmp_path / "late.txt")) == []
    assert [path.name for path in tmp_path.iterdir() if "ledger" not in path.name] == ["rival.txt"]


@pytest.mark.parametrize("name", ["missing/request.txt", "unsent.txt"])
def test_nothing_is_requested_unless_the_file_is_written(mandated, tmp_path, name):
    (tmp_path / "unsent.txt").write_text("kept")
    with pytest.raises(Refused, match=name):
        ask(mandated, out=tmp_path / name)
    assert (tmp_path / "unsent.txt").read_text() == "kept"
    assert amounts(ask(mandated)) == [335_528]


def test_a_dry_run_leaves_neither_a_file_nor_a_request(mandated, tmp_path):
    assert amounts(ask(mandated, out=tmp_path / "request.txt", dry_run=True)) == [335_528]
    assert not (tmp_path / "request.txt").exists()
    assert amounts(ask(mandated)) == [335_528]


def test_a_lost_file_is_written_again_as_it_was_though_the_account_has_changed(mandated):
    lost = ask(mandated).content
    mandated.add("bank_account", "2026-11-20", **ACCOUNT | {"account_number": "7654321"})
    assert debits.request_again(mandated.office, NOVEMBER).content == lost


def test_a_file_that_the_bank_has_answered_is_neither_written_again_nor_withdrawn(mandated):
    read(mandated, answered(ask(mandated).content))
    with pytest.raises(Refused, match="already answered"):
        debits.request_again(mandated.office, NOVEMBER)
    with pytest.raises(Refused, match="already answered"):
        debits.withdraw(mandated.office, NOVEMBER, supplier=SUPPLIER, note="not sent")


def test_a_second_file_for_one_day_holds_only_what_is_new(mandated):
    first = ask(mandated).content
    another(mandated, "C2")
    second = ask(mandated)
    assert [(request.contract, request.batch) for request in second.requests] == [("C2", 2)]
    with pytest.raises(Refused, match="1, 2"):
        debits.request_again(mandated.office, NOVEMBER)
    assert debits.request_again(mandated.office, NOVEMBER, batch=1).content == first
    assert "1 more debits of that day await a result" in reasons(read(mandated, answered(second.content)))


def test_a_withdrawn_request_frees_its_invoices_and_its_result_is_refused(mandated):
    unsent = ask(mandated).content
    for _ in range(2):
        assert debits.withdraw(mandated.office, NOVEMBER, supplier=SUPPLIER, note="not sent") == 1
        assert amounts(ask(mandated)) == [335_528]
    debits.withdraw(mandated.office, NOVEMBER, supplier=SUPPLIER, note="not sent")
    with pytest.raises(Refused, match="was not requested"):
        read(mandated, answered(unsent))


@pytest.mark.parametrize(
    ("record_type", "fields", "left"),
    [
        ("payment_received", {"amount": 335_528}, []),
        ("payment_received", {"amount": 300_000, "bill": "2026-11-10"}, [35_528]),
        ("written_off", {"amount": 335_528, "note": "bankrupt"}, []),
    ],
)
def test_only_what_is_still_unpaid_is_requested(mandated, record_type, fields, left):
    assert amounts(ask(mandated.add(record_type, "2026-11-16", **fields))) == left


def test_an_invoice_that_is_too_high_waits_for_its_credit_note(mandated):
    mandated.add("reading_corrected", "2026-11-10", index=2000)
    file = ask(mandated)
    assert (amounts(file), "a run issues the credit note" in reasons(file)) == ([], True)
    mandated.run()
    assert amounts(ask(mandated)) == [234_238]  # 31,658.10 + 101.29 × 2,000


def test_a_debit_note_on_a_requested_invoice_is_requested_on_its_own(mandated):
    ask(mandated)
    mandated.add("reading_corrected", "2026-11-10", index=4000).run()
    assert amounts(ask(mandated)) == []  # The contract has one debit a day.
    assert amounts(ask(mandated, date(2026, 11, 30))) == [101_290]


def test_a_charge_that_was_collected_does_not_lower_the_next_bill(mandated):
    read(mandated, answered(ask(mandated).content))
    mandated.add("charged", "2026-11-30", amount=5500, note="点検").run()
    charge = ask(mandated, date(2026, 12, 11)).content
    mandated.on("2026-12-14").add("meter_read", "2026-12-10", index=6000)
    read(mandated, answered(charge), "2026-12-14")
    assert amounts(ask(mandated, DECEMBER)) == []
    mandated.run()
    assert amounts(ask(mandated, DECEMBER)) == [335_528]


def test_due_by_leaves_later_invoices_for_a_later_debit(mandated):
    assert amounts(ask(december(mandated), DECEMBER, due_by=DECEMBER)) == [335_528]


def test_a_request_given_as_a_result_is_refused(mandated):
    with pytest.raises(Refused, match="this is a request"):
        read(mandated, ask(mandated).content)
    assert mandated.statement()["balance"] == 335_528


@pytest.mark.parametrize("line_end", [b"\r\n", b"\n", b""])
def test_a_result_read_twice_pays_once(mandated, line_end):
    result = answered(ask(mandated).content)
    read(mandated, result)
    again = read(mandated, result.replace(b"\r\n", line_end))
    assert (again.collected, again.skipped, mandated.statement()["balance"]) == (0, 1, 0)


def test_a_result_that_contradicts_the_recorded_one_is_refused_until_that_is_voided(mandated):
    request = ask(mandated).content
    read(mandated, answered(request, "1"))
    with pytest.raises(Refused, match="void that debit_failed first"):
        read(mandated, answered(request))
    mandated.add("voided", "2026-11-27", record="debit_failed", note="the bank's mistake")
    assert read(mandated, answered(request)).collected == 1


def test_a_result_before_its_debit_day_is_refused(mandated):
    with pytest.raises(Refused, match="after today"):
        read(mandated, answered(ask(mandated).content), "2026-11-26")


@pytest.fixture
def two(mandated):
    """The request for C1 and C2."""
    another(mandated, "C2", account_number="2222222", customer_number="ab12")
    return ask(mandated).content


def taken(desk, content):
    """What the result leaves open, and its warnings."""
    report = read(desk, content)
    return [one["balance"] for one in statements(desk.office)], reasons(report)


def test_a_line_that_was_never_requested_does_not_lose_the_others(mandated, two):
    balances, said = taken(mandated, answered(two.replace(b"2222222", b"2222223")))
    assert (balances, "result.txt:3: 335,528 yen from 0999-012-2222223" in said) == ([0, 335_528], True)


@pytest.mark.parametrize(("code", "word"), [("E", ""), ("N", "await a result"), ("7", "no known result code")])
def test_an_agents_code_is_no_payment_and_stops_no_other(mandated, two, code, word):
    balances, said = taken(mandated, answered(two, f"0{code}"))
    assert (balances, word in said) == ([0, 335_528], True)


@pytest.mark.parametrize(("codes", "balances"), [("01", [0, 335_528]), ("00", [0, 0])])
def test_a_result_may_list_only_its_failures(mandated, two, codes, balances):
    lines = answered(two, codes).splitlines(keepends=True)
    failures = b"".join(line for line in lines if not (line[:1] == b"2" and line[111:112] == b"0"))
    assert taken(mandated, failures)[0] == balances


def test_a_result_may_leave_its_subtotals_at_zero(mandated, two):
    content = b"".join([*answered(two, "01").splitlines(keepends=True)[:-2], *two.splitlines(keepends=True)[-2:]])
    assert taken(mandated, content)[0] == [0, 335_528]


def test_a_customer_number_may_have_letters(two):
    assert two.splitlines()[2][91:111] == b"0000000000000000AB12"


def test_a_request_too_late_for_the_bank_draws_a_warning(mandated):
    assert "3 banking days away" in reasons(ask(mandated.on("2026-11-24"), dry_run=True))
    assert reasons(ask(mandated.on("2026-11-20"), dry_run=True)) == ""


def test_money_that_came_is_recorded_though_its_reading_was_voided_meanwhile(mandated):
    request = ask(mandated).content
    mandated.add("voided", "2026-11-10", record="meter_read", note="another meter's")
    read(mandated, answered(request))
    assert mandated.statement()["balance"] == -335_528


def test_a_debit_that_failed_for_want_of_funds_is_tried_again_and_is_then_late(mandated):
    report = read(mandated, answered(ask(mandated).content, "1"))
    assert "C1: 335,528 yen not collected: Not enough funds" in reasons(report)
    retry = ask(december(mandated), DECEMBER)
    assert amounts(retry) == [671_056]
    read(mandated, answered(retry.content), "2026-12-29")
    # 18 days after 10 December: (335,528 − 30,502) × 18 × 0.0274% = 1,504.39
    assert [(c["kind"], c["amount"]) for c in mandated.statement()["charges"]] == [("late_interest", 1504)]


def test_a_first_debit_that_the_supplier_sets_after_the_due_date_brings_no_interest(mandated):
    read(mandated, answered(ask(mandated, DECEMBER).content), "2026-12-29")
    assert (mandated.statement()["charges"], mandated.statement()["balance"]) == ([], 0)


@pytest.mark.parametrize("code", "234")
def test_an_account_that_the_bank_or_payer_refused_waits_for_a_new_mandate(mandated, code):
    read(mandated, answered(ask(mandated).content, code))
    file = ask(mandated, DECEMBER)
    assert (amounts(file), "record a later bank_account" in reasons(file)) == ([], True)
    assert amounts(ask(mandated.add("bank_account", "2026-12-01", **ACCOUNT), DECEMBER)) == [335_528]


def test_the_bank_is_told_of_a_first_debit_and_of_a_changed_account(mandated):
    files = [ask(mandated), ask(december(mandated), DECEMBER)]
    mandated.add("bank_account", "2027-01-01", **ACCOUNT | {"account_number": "1"})
    mandated.on("2027-01-15").add("meter_read", "2027-01-10", index=9000).run()
    files.append(ask(mandated, date(2027, 1, 27)))
    assert [file.content.splitlines()[1][90:91] for file in files] == [b"1", b"0", b"2"]


@pytest.mark.parametrize(("ended", "asked"), [("2026-11-27", []), ("2026-11-28", [335_528]), ("2026-10-11", [])])
def test_nothing_is_debited_from_the_day_that_the_account_ends(mandated, ended, asked):
    assert amounts(ask(mandated.add("bank_account_ended", ended))) == asked


@pytest.mark.parametrize("step", [1, -1])
def test_an_account_that_starts_as_the_last_one_ends_stands_in_whichever_order_they_come(mandated, step):
    for record_type, fields in [("bank_account_ended", {}), ("bank_account", ACCOUNT | {"account_number": "2"})][
        ::step
    ]:
        mandated.add(record_type, "2026-11-01", **fields)
    assert [request.account_number for request in ask(mandated).requests] == ["0000002"]


def test_two_accounts_from_one_day_are_not_chosen_between(mandated):
    file = ask(mandated.add("bank_account", "2026-10-11", **ACCOUNT | {"account_number": "2"}))
    assert (amounts(file), "several bank accounts" in reasons(file)) == ([], True)


def test_a_new_holders_bill_is_not_taken_from_the_former_holders_account(mandated):
    file = ask(december(mandated.add("name_changed", "2026-11-11", customer="別の見本商店")), DECEMBER)
    assert [invoice.number for invoice in file.requests[0].invoices] == [FIRST]
    assert "another holder" in reasons(file)


def test_two_debits_whose_results_would_look_alike_do_not_go_on_one_day(invoiced):
    invoiced.add("bank_account", "2026-10-11", **ACCOUNT, customer_number="7")
    another(invoiced, "C2", customer_number="7")
    file = ask(invoiced)
    assert ([request.contract for request in file.requests], "look alike" in reasons(file)) == (["C1"], True)


@pytest.mark.parametrize(
    ("day", "cause"),
    [("2026-11-23", "closed"), ("2026-12-31", "closed"), ("2026-11-13", "90 days"), ("2027-11-26", "90 days")],
)
def test_the_debit_day_is_a_coming_day_on_which_banks_open(mandated, day, cause):
    with pytest.raises(Refused, match=cause):
        ask(mandated, date.fromisoformat(day))
    assert amounts(ask(mandated, date(2026, 12, 30))) == [335_528]


def test_requests_and_failures_survive_an_export(mandated, tmp_path):
    another(mandated, "C0")
    read(mandated, answered(ask(mandated).content, "1"))
    waiting = ask(december(mandated), DECEMBER).content
    copies.export(mandated.office, tmp_path / "all.jsonl")
    with Store(str(tmp_path / "new.db"), "create") as store:
        moved = Desk(Office(store, "tester")).on("2026-12-16")
        importing.import_sources(moved.office, [read_file(tmp_path / "all.jsonl")])
        assert moved.run() == []
        assert amounts(ask(moved, date(2026, 12, 29))) == []
        assert debits.request_again(moved.office, DECEMBER).content == waiting
        assert read(moved, answered(waiting), "2026-12-29").amount == 671_056
