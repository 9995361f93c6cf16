"""An opening and the read tables are shortcuts: an office that has them sees what one without them does."""

import shutil
from contextlib import contextmanager
from datetime import date, timedelta
from itertools import permutations
from random import Random

import pytest
from sqlalchemy import func, select

from adapters.store import schema
from adapters.store.contracts import openings, shortcuts
from adapters.usecases import summarising
from adapters.usecases.auditing import copies
from adapters.usecases.billing import reports
from adapters.usecases.parallel.partitions import Partition
from domain.months import day_in, month_text, parse_month
from projections import statement
from projections.bills.bill import bill_for
from tests.bureau import Bureau, applied, mandate, paid, read
from tests.messy_office import MessyOffice, first_difference
from tests.support import NEUTRAL_FUEL, bushu, fact, fuel_prices, retail, sendai
from yakkan import Ledger, Refused

FIRST = parse_month("2026-11")


def a_month(bureau, story, month):
    day = day_in(month, 10)
    for one in bureau.bill(str(day), read(str(day), story.usage * (month - FIRST + 1)), release_held=True):
        if one["amount"] > 0:
            bureau.record(paid(str(day), one["amount"], invoice=one["number"]))


def aged(bureau, story, months):
    bureau.open(story)
    for month in range(FIRST, FIRST + months):
        a_month(bureau, story, month)
    assert count(bureau, schema.openings) == 1
    return bureau


def count(bureau, table):
    with bureau.office.store.reading() as log:
        return log.connection.scalar(select(func.count()).select_from(table))


def alter(bureau, statement):
    with bureau.office.store.reading() as log:
        log.connection.execute(statement)
        log.connection.commit()


@contextmanager
def without_shortcuts():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(openings, "_stored", lambda *arguments: {})
        patch.setattr(shortcuts, "store", lambda *arguments: None)
        yield


def seen(bureau):
    receivables = list(reports.report(bureau.office, "receivables", until=bureau.office.today).rows)
    return list(bureau.ledger.todo()), bureau.documents(), sorted(bureau.books()), receivables, bureau.said


def upset(rng, bureau, story, month):
    """A fact that arrives late, a void or a corrected price, anywhere in the history."""
    then = rng.choice([rng.randint(FIRST, month), month - 1])
    day = day_in(then, 10)
    earlier = [one for one in bureau.ledger.history("C1") if one["record"]["type"] == "payment_received"]
    price = {"type": "fuel_prices", "window_end": month_text(then - 3), "corrects": True}
    return rng.choice(
        [
            fact("reading_corrected", str(day), index=story.usage * (then - FIRST + 1) + rng.randint(-9, 9)),
            fact("peak_recorded", str(day - timedelta(days=5)), flow=rng.randint(1, 150)),
            fact("name_changed", str(day), customer=f"見本{rng.randint(1, 99)}"),
            paid(str(day), rng.randint(1, 5000)),
            paid(str(day + timedelta(days=rng.randint(0, 20))), rng.randint(1, 5000), bill=str(day)),
            fact("payment_returned", str(day + timedelta(days=1)), paid=earlier[-2]["record"]["date"]),
            fact("voided", str(day), target=rng.choice(earlier)["position"], note="誤入力"),
            price | {"lng": NEUTRAL_FUEL[story.records[0]["tariff"]] + rng.randint(-90, 90) * 100},
        ]
    )


@pytest.mark.parametrize(("seed", "maker"), [(0, retail), (1, sendai), (2, bushu)])
def test_an_opening_and_its_tail_give_what_the_whole_replay_gives_in_any_order_of_arrival(seed, maker, tmp_path):
    rng, story = Random(seed), maker()
    with Ledger(tmp_path / "aged.db", create=True) as ledger:
        bureau = aged(Bureau(ledger, tmp_path), story, 27)
        upsets = [upset(rng, bureau, story, FIRST + 26) for _ in range(3)]
    for trial, records in enumerate(permutations(upsets)):
        paths = [shutil.copy(tmp_path / "aged.db", tmp_path / f"{trial}{name}.db") for name in "ab"]
        with Ledger(paths[0]) as one, Ledger(paths[1]) as other:
            quick, whole = (Bureau(each, tmp_path).on(bureau.today) for each in (one, other))
            alter(whole, schema.summaries.delete())
            for month, record in enumerate(records, FIRST + 27):
                with without_shortcuts():
                    expected = lived(whole, story, month, record)
                assert lived(quick, story, month, record) == expected, records
            assert one.verify()["faults"] == []


def lived(bureau, story, month, record):
    try:
        before = seen(bureau.record(record))
    except Refused as refusal:
        before = str(refusal)
    a_month(bureau, story, month)
    return before, seen(bureau.on(str(day_in(month + 1, 1))))


@pytest.mark.parametrize("seed", range(3))
def test_a_messy_office_is_told_the_same_with_openings_as_without(seed, tmp_path):
    def transcript(name):
        return MessyOffice(tmp_path / name, tmp_path, seed, sites=6).live(16).conclude()

    with without_shortcuts():
        expected = transcript("whole.db")
    assert first_difference(transcript("quick.db"), expected) is None
    assert count_at(tmp_path / "quick.db", schema.openings) > 2


def count_at(path, table):
    with Ledger(path) as ledger:
        return count(Bureau(ledger, None), table)


@pytest.fixture
def priced(monkeypatch):
    """The closing days of the bills that have been priced."""
    days = []

    def counted(period, *arguments):
        days.append(period.closed)
        return bill_for(period, *arguments)

    monkeypatch.setattr(statement, "bill_for", counted)
    return days


@pytest.mark.parametrize("maker", [retail, sendai])
@pytest.mark.parametrize("share_paid", [1, 0.9, 0])
def test_an_ordinary_month_of_the_tenth_year_prices_at_most_two_bills_a_command(bureau, priced, maker, share_paid):
    story = maker()
    bureau.open(story).record(*fuel_prices(NEUTRAL_FUEL[story.records[0]["tariff"]], "2032-01", "2036-12"))
    bureau.bill("2035-12-10", *story.months(110).records[1:], release_held=True)
    if owed := int(bureau.statement()["balance"] * share_paid):
        bureau.record(paid("2035-12-10", owed))
    for month in range(FIRST + 110, FIRST + 115):
        day, counts = str(day_in(month, 10)), []
        for command in ("record", "run", "pay"):
            priced.clear()
            if command == "record":
                bureau.on(day).record(read(day, story.usage * (month - FIRST + 1)))
            elif command == "run":
                amount = int(bureau.run()["amount"] * share_paid)
            elif amount:
                bureau.record(paid(day, amount))
            counts.append(len(priced))
    assert 0 < max(counts) <= 2


def resumes(bureau, contract="C1"):
    with bureau.office.store.reading() as log:
        opening = Partition.of(log, [contract]).resumed()[0].opening
    return opening and str(opening.day)


def months(bureau, usage, *contracts, first=1, last=4):
    for number in range(first, last + 1):
        day = str(day_in(FIRST + number - 1, 10))
        bureau.bill(day, *(read(day, usage * number, name) for name in contracts or ["C1"]))
    return bureau


def test_a_first_term_resumes(bureau):
    assert resumes(months(bureau.open(sendai()), 2500)) == "2027-01-10"


def test_a_write_off_is_carried_and_can_still_be_recovered(bureau):
    months(bureau.open(retail()), 30, last=1).record(fact("written_off", "2026-11-10", amount=4917, note="倒産"))
    assert resumes(months(bureau, 30, first=2)) == "2027-01-10"
    bureau.record(paid("2027-02-10", 4 * 4917))
    assert resumes(bureau) == "2027-01-10"
    assert [entry[4] for entry in bureau.books() if entry[2] == "償却債権取立益"] == [4917]
    assert bureau.ledger.verify()["faults"] == []


def test_the_tax_on_a_recovery_is_rounded_once_across_an_opening(bureau):
    months(bureau.open(retail()), 30, last=1).record(fact("written_off", "2026-11-10", amount=4917, note="倒産"))
    bureau.on("2026-11-20").record(paid("2026-11-20", 1000, bill="2026-11-10"))
    months(bureau, 30, first=2).record(paid("2027-02-10", 3917, bill="2026-11-10"))
    assert resumes(bureau) == "2027-01-10"
    assert [abs(entry[5]) for entry in bureau.books() if entry[2] == "償却債権取立益"] == [90, 447 - 90]
    assert bureau.ledger.verify()["faults"] == []


def test_a_takeover_resumes_with_its_old_debt(bureau):
    earlier = {"kind": "bill", "date": "2026-09-10", "amount": 9000, "unpaid": 7000}
    months(bureau.open(retail().add("taken_over", "2026-10-10", earlier=[earlier])), 30)
    assert resumes(bureau) == "2027-01-10"
    assert sum(task["amount"] for task in bureau.tasks("overdue")) >= 7000 + 2 * 4917


def test_a_contract_that_pays_by_direct_debit_resumes(bureau):
    bureau.open(sendai()).record(mandate("2026-10-11"))
    for number, day in enumerate(["2026-11-27", "2026-12-25", "2027-01-27", "2027-02-26"], 1):
        months(bureau, 2500, first=number, last=number).request_debit(day)
        bureau.on(day).bank_answers()
    assert (resumes(bureau), bureau.balances()) == ("2027-01-10", [0])


def test_credit_moves_in_a_shared_account_without_a_rewind(bureau, priced):
    bureau.open(retail(account="A")).record(applied(retail(contract="C2"), account="A"))
    for number in range(1, 5):
        day = months(bureau, 30, "C1", "C2", first=number, last=number).today
        bureau.record(paid(day, 4917), paid(day, 4917, "C2"))
    bureau.on("2027-02-20").record(paid("2027-02-20", 3 * 4917))
    priced.clear()
    months(bureau, 30, "C1", "C2", first=5, last=5)
    assert min(priced) == date(2027, 2, 10)
    assert bureau.balances() == [-4917, 0]


def test_after_an_upgrade_the_first_write_makes_the_shortcuts_for_all(bureau, monkeypatch):
    bureau.open(retail()).record(applied(retail(contract="C2")))
    months(bureau, 30, "C1", "C2")
    alter(bureau, schema.ledger.update().values(rules="another release's"))
    tasks = list(bureau.ledger.todo())
    assert not resumes(bureau, "C2")
    bureau.record(fact("address_changed", "2027-03-10", address="見本町1"))
    monkeypatch.delattr(summarising, "replay")
    assert (list(bureau.ledger.todo()), resumes(bureau, "C2")) == (tasks, "2027-01-10")


@pytest.mark.parametrize("table", [schema.openings, schema.summaries])
def test_a_damaged_row_is_ignored_and_named_by_verify(bureau, table):
    aged(bureau, story := retail(), 9).on("2027-08-10").record(read("2027-08-10", story.usage * 10))
    alter(bureau, table.update().values(state=b"{}"))
    assert bureau.ledger.verify()["faults"]
    assert [one["lines"][0]["date"] for one in bureau.bill("2027-08-10")] == ["2027-08-10"]
    copies.rebuild(bureau.office)
    assert bureau.ledger.verify()["faults"] == []


def test_a_changed_posting_is_named_by_verify_and_mended_by_a_rebuild(bureau):
    books = aged(bureau, retail(), 9).books()
    alter(bureau, schema.postings.update().values(amount=1))
    assert bureau.ledger.verify()["faults"]
    copies.rebuild(bureau.office)
    assert (bureau.books(), count(bureau, schema.openings)) == (books, 1)


def test_a_stray_document_row_is_named_by_verify_and_makes_no_number_jump(bureau):
    [first] = bureau.open(retail()).bill("2026-11-10", read("2026-11-10", 30))
    with bureau.office.store.reading() as log:
        row = log.connection.execute(select(schema.documents)).one()._asdict()
    stray = row | {"number": first["number"][:-3] + "900", "serial": 900, "event": 9000}
    alter(bureau, schema.documents.insert().values(stray))
    assert bureau.ledger.verify()["faults"]
    with pytest.raises(Refused, match="rebuild"):
        bureau.bill("2026-12-10", read("2026-12-10", 60))
    copies.rebuild(bureau.office)
    assert [one["number"][-3:] for one in bureau.bill("2026-12-10")] == ["002"]


def test_a_new_day_replays_nothing(bureau, monkeypatch):
    [invoice] = bureau.open(sendai()).bill("2026-11-10", read("2026-11-10", 3000))
    monkeypatch.delattr(summarising, "replay")
    assert bureau.tasks("overdue") == []
    assert [task["amount"] for task in bureau.on("2027-03-01").tasks("overdue")] == [invoice["amount"]]
