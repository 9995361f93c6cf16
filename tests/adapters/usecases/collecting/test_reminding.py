"""Sendai's November bill is 317,595 yen. It is read on 10 November and due on the 30th."""

import io
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from pypdf import PdfReader

from adapters.store.contracts import openings
from adapters.usecases.collecting import reminding
from tests.bureau import applied, mandate, paid, read
from tests.support import fact, retail, sendai
from yakkan import Refused

BILL, FIRST, SECOND = 317_595, "SENDAI-CITY-000001", "SENDAI-CITY-000002"
ADDRESS = "〒980-0000 仙台市青葉区見本1-1"


@pytest.fixture
def late(bureau):
    bureau.open(sendai(address=ADDRESS)).bill("2026-11-12", read("2026-11-10", 2500))
    return bureau


def remind(bureau, day):
    return [(one["stage"], one["invoices"], one["amount"]) for one in bureau.on(day).ledger.remind()]


def stops(bureau, day):
    return [(one["action"], one["contract"], one["date"]) for one in bureau.on(day).ledger.stops()]


def promise(day, until):
    return fact("payment_promised", day, until=until, note="telephoned")


def text(content):
    (page,) = PdfReader(io.BytesIO(content)).pages
    return "".join(page.extract_text().split())


@pytest.fixture
def noticed(late):
    assert remind(late, "2026-12-10") + remind(late, "2026-12-20")
    return late


@pytest.mark.both_databases
def test_from_a_reminder_to_a_stop(late):
    assert remind(late, "2026-12-09") == []
    assert remind(late, "2026-12-10") == [("reminder", [FIRST], BILL)]
    assert remind(late, "2026-12-10") == remind(late, "2026-12-19") == []
    late.record(paid("2026-12-15", 17_595))
    assert remind(late, "2026-12-20") == [("stop_notice", [FIRST], 300_000)]
    assert remind(late, "2026-12-29") == stops(late, "2027-01-04") == []
    assert remind(late, "2026-12-30") == [("stop_notice", [FIRST], 300_000)]
    assert remind(late, "2027-01-04") == stops(late, "2027-01-03") == []
    assert stops(late, "2027-01-04") == [("stop", "C1", "2027-01-04")]
    late.record(paid("2027-01-04", 300_000))
    assert stops(late, "2027-01-04") == []
    sent = [(one["stage"], one["second"]) for one in reminding.history(late.office, 0, 9)[0]]
    assert sent == [("stop_notice", True), ("stop_notice", False), ("reminder", False)]
    assert late.ledger.verify()["ok"]


@pytest.fixture
def home(bureau):
    """4,917 yen, due on 10 December."""
    bureau.open(retail()).bill("2026-11-12", read("2026-11-10", 30))
    return bureau.on("2027-01-20")


def cut_off(day):
    return fact("cut_off", day, index=40)


def test_who_has_paid_is_listed_until_reconnected(home):
    assert remind(home, "2026-12-20") + remind(home, "2026-12-30") + remind(home, "2027-01-09")
    assert stops(home, "2027-01-14") == [("stop", "C1", "2027-01-14")]
    home.record(read("2026-12-10", 35), read("2027-01-10", 38), cut_off("2027-01-14"), paid("2027-01-14", 4000))
    assert stops(home, "2027-01-16") == []
    home.record(paid("2027-01-16", 917))
    assert stops(home, "2027-01-16") == [("reconnect", "C1", "2027-01-14")]
    home.record(fact("reconnected", "2027-01-16", index=40))
    assert stops(home, "2027-01-16") == []


def test_a_write_off_brings_no_reconnection(home):
    home.record(cut_off("2026-12-15"), fact("written_off", "2026-12-16", amount=4917, note="gone"))
    assert stops(home, "2026-12-16") == []


def test_a_stop_for_another_breach_brings_no_reconnection(home):
    home.record(cut_off("2026-11-20"), paid("2026-11-25", 4917))
    assert stops(home, "2026-11-25") == []


def test_who_is_cut_off_gets_no_stop_notice(home):
    home.record(cut_off("2026-12-15"))
    assert (len(remind(home, "2026-12-20")), remind(home, "2027-01-20")) == (1, [])


@pytest.mark.both_databases
def test_two_clerks_at_once_make_one_letter(late):
    office, both_have_looked = late.on("2026-12-10").office, Barrier(2, timeout=30)

    def clerk(_):
        due = reminding.outlook(office)
        both_have_looked.wait()
        return len(due.letters), len(reminding.issue(office, due))

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(clerk, range(2))) == [(1, 0), (1, 1)]


def test_a_promise_holds_back_letters_and_stops_through_its_day(late):
    late.on("2026-12-05").record(promise("2026-12-05", "2026-12-15"))
    assert remind(late, "2026-12-15") == []
    assert remind(late, "2026-12-16") + remind(late, "2026-12-26") == [
        (stage, [FIRST], BILL) for stage in ("reminder", "stop_notice")
    ]
    assert remind(late, "2027-01-05")
    late.on("2027-01-09").record(promise("2027-01-09", "2027-01-20"))
    assert (stops(late, "2027-01-20"), len(stops(late, "2027-01-21"))) == ([], 1)
    with pytest.raises(Refused, match="before the day of the promise"):
        late.record(promise("2027-01-09", "2027-01-08"))


def test_a_debit_is_awaited_until_it_fails(late):
    late.record(mandate("2026-11-01")).request_debit("2026-11-30")
    assert remind(late, "2026-12-10") == []
    assert remind(late.bank_answers("1"), "2026-12-10") == [("reminder", [FIRST], BILL)]


def test_a_credit_note_is_awaited(late):
    late.on("2026-12-10").record(fact("reading_corrected", "2026-11-10", index=2400))
    assert remind(late, "2026-12-10") == []
    assert [one["reason"] for one in reminding.outlook(late.office).paused] == ["awaits_credit_note"]
    (note,) = late.bill("2026-12-10")
    assert remind(late, "2026-12-10") == [("reminder", [FIRST], BILL + note["amount"])]


def test_a_trifle_brings_no_stop_notice_and_no_stop(noticed):
    assert remind(noticed, "2026-12-30")
    noticed.record(paid("2026-11-30", BILL - 1000))
    assert stops(noticed, "2027-01-04") == []
    noticed.record({"type": "setting", "setting": "trifle", "yen": 999})
    assert len(stops(noticed, "2027-01-04")) == 1


def test_a_stop_notice_also_reaches_the_present_holder(late):
    late.record(fact("name_changed", "2026-11-12", customer="例示工業"))
    sent = [
        (one["name"], one["to_the_holder"])
        for day in ("2026-12-10", "2026-12-20")
        for one in late.on(day).ledger.remind()
    ]
    assert sent == [("見本商事", False), ("見本商事", False), ("例示工業", True)]


def test_a_flow_contract_is_cut_off_and_reconnected_and_pays_for_the_days_supplied(late):
    """Of 37,070 yen, 20 days come to 24,713.33 and 6 to 7,414. December's unit price is 122.98."""
    late.on("2026-12-12").record(
        fact("cut_off", "2026-11-30", index=4000),
        fact("reconnected", "2026-12-05", index=4000),
        read("2026-12-10", 4500),
    )
    statement = late.statement()
    assert [one["amount"] for one in statement["bills"][1:]] == [24_713 + 184_470, 7414 + 61_490]
    assert statement["terms"][0]["usage"] == 4500


def test_a_reissue_brings_no_second_reminder_and_the_notice_has_the_new_number(late):
    remind(late, "2026-12-10")
    *_, new = late.ledger.reissue(FIRST, note="lost")
    assert remind(late, "2026-12-11") == []
    assert remind(late, "2026-12-20") == [("stop_notice", [new["number"]], BILL)]


def test_a_deferral_starts_afresh(noticed):
    noticed.record(fact("due_deferred", "2026-11-10", due="2027-01-15"))
    assert stops(noticed, "2027-01-25") == []
    assert remind(noticed, "2027-01-25") == [("reminder", [FIRST], BILL)]


def test_the_days_are_settings_but_a_printed_day_stands(late):
    def days(**values):
        late.record(*({"type": "setting", "setting": name, "days": value} for name, value in values.items()))

    days(reminder_days=0, stop_notice_days=0)
    assert [len(remind(late, day)) for day in ("2026-11-30", "2026-12-01", "2026-12-01", "2026-12-02")] == [0, 1, 0, 1]
    days(stop_days=1)
    assert remind(late, "2026-12-12")
    assert (stops(late, "2026-12-16"), len(stops(late, "2026-12-17"))) == ([], 1)


def test_an_account_gets_one_letter(bureau):
    payer = {"type": "account", "account": "A", "date": "2026-01-01", "name": "見本商事本社", "address": ADDRESS}
    bureau.record(payer).open(sendai(account="A")).record(applied(sendai(contract="C2", account="A")))
    bureau.bill("2026-11-12", read("2026-11-10", 2500), read("2026-11-10", 2500, "C2"))
    (letter,) = bureau.on("2026-12-10").ledger.remind()
    assert (letter["name"], letter["invoices"], letter["amount"]) == ("見本商事本社", [FIRST, SECOND], 2 * BILL)


def test_a_notice_stops_only_for_what_was_reminded_of(late):
    late.bill("2026-12-12", read("2026-12-10", 5000))
    remind(late, "2026-12-12")
    assert [one[:2] for one in remind(late, "2027-01-20")] == [("stop_notice", [FIRST, SECOND])]
    assert [one["pay_by"] for one in late.on("2027-02-01").ledger.remind()] == ["2027-02-05"]
    assert [one["invoices"] for one in late.on("2027-02-06").ledger.stops()] == [[FIRST]]
    (second,) = late.ledger.remind()
    assert (second["stage"], second["invoices"], second["brought_forward"]) == ("stop_notice", [SECOND], BILL)


def test_the_command_writes_once_and_prints_the_same_again(late, location, cli, tmp_path):
    def run(*arguments):
        return cli("--db", location, "--today", "2026-12-10", *arguments)

    (tmp_path / "taken").touch()
    assert (run("remind").code, run("remind", "--out", "taken").code) == (2, 1)
    assert "Reminder" in run("remind", "--dry-run").out
    (letter,) = run("remind", "--out", "letters", "--json").json
    assert run("remind", "--out", "letters", "--json").json == run("stops", "--json").json == []
    late.on("2026-12-11").record(paid("2026-12-11", BILL))
    assert run("remind", "--again", "2026-12-10", "--out", "again", "--json").json == [letter]
    first, again = (text((tmp_path / name / f"{letter['number']}.pdf").read_bytes()) for name in ("letters", "again"))
    assert first == again == text(late.ledger.pdf(letter["number"]))
    assert all(words in first for words in ("督促状", "〒980-0000", FIRST, "317,595", "2026年12月19日まで"))
    assert run("remind", "--again", "2026-12-09", "--out", "again").code == 1


def test_a_promise_outlasts_an_opening(bureau):
    bureau.open(retail()).record(promise("2026-10-12", "2027-12-31"))
    for n, month in enumerate(["2026-11", "2026-12", *(f"2027-0{m}" for m in range(1, 6))], 1):
        (invoice,) = bureau.bill(f"{month}-12", read(f"{month}-10", 30 * n))
        if month != "2027-05":
            bureau.record(paid(f"{month}-12", invoice["amount"]))
    with bureau.office.store.reading() as log:
        (contract,) = openings.resumed(log, ["C1"], log.reference())
    assert contract.opening
    assert (remind(bureau, "2027-12-31"), len(remind(bureau, "2028-01-01"))) == ([], 1)
