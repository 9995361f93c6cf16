"""A former customer is forgotten, and the books and the proof stand."""

import gzip
import json
from dataclasses import replace

import pytest
from sqlalchemy import MetaData, select

from adapters.store import erasures, schema
from adapters.store.store import Store
from adapters.usecases.erasing.erase import erase
from tests.bank_files import notice
from tests.bureau import Bureau, applied, mandate, paid, read
from tests.days.test_paying import saved
from tests.mail_server import RETAILER
from tests.support import ROOT, fact, retail
from yakkan import Ledger, Refused

HERS = (
    "見本子",
    "ミホンコ",
    "シヨウキヨ",
    "忘却町",
    "転居先",
    "090-7777",
    "0907777",
    "shokyo@",
    "7654329",
    "秘密",
    "旧姓",
)
LATER = "2037-06-01"


@pytest.fixture
def left(bureau, inbox):
    """She had a mandate, a reminder, mail, notes and a closed month. C2 is her neighbour."""
    her = {
        "customer": "旧姓 見本子",
        "customer_kana": "ショウキョ ミホンコ",
        "address": "忘却町7-7",
        "phone": "090-7777-0000",
    }
    account = {"type": "account", "account": "A", "date": "2026-10-10", "name": "消去 見本子", "address": "忘却町7-7"}
    bureau.open(retail(account="A", note="秘密", **her)).record(
        RETAILER,
        account | {"email": "shokyo@example.com", "delivery": "email"},
        applied(retail(contract="C2", customer="例示 花子", note="隣は消去見本子さん 09077770000")),
        *(fact("charged", "2026-10-11", amount=100, note=f"秘密の工事{n}") for n in (1, 2)),
        fact("name_changed", "2026-10-12", customer="消去 見本子", customer_kana="ショウキョ ミホンコ"),
    )
    first, _ = bureau.bill("2026-11-12", read("2026-11-10", 30), read("2026-11-10", 30, "C2"))
    inbox.unknown = {"shokyo@example.com"}
    bureau.ledger.notices(), bureau.ledger.send(), inbox.unknown.clear(), bureau.ledger.send()
    bureau.record(paid("2026-11-12", 200, reference=f"秘密 {first['number']}"))
    bureau.on("2026-11-20").ledger.bank_import(saved(bureau, notice(("ｼﾖｳｷﾖ ﾐﾎﾝｺ", 3000))))
    bureau.on("2026-12-01").ledger.close_month("2026-11")
    bureau.ledger.bank_match("20261120-1", first["number"], learn=True)
    bureau.on("2026-12-28").ledger.note("A", "秘密の相談"), bureau.ledger.remind(bureau.folder / "letters")
    leaving = [fact("cancelled", "2026-12-10", reason="customer_request", index=60)]
    leaving += [mandate("2026-12-01", holder="ショウキョ ミホンコ", account_number="7654329")]
    bureau.bill("2026-12-29", *leaving, fact("address_changed", "2026-12-10", address="転居先1-1"))
    return bureau


def settle(bureau, contract="C1"):
    for _ in range(2):  # The first payment may bring a late charge.
        if (balance := bureau.statement(contract)["balance"]) > 0:
            bureau.record(paid(bureau.today, balance, contract))
        bureau.run(release_held=True)
    return bureau


def still_stored(location, words):
    with Store(location) as store, store.reading() as log:
        (tables := MetaData()).reflect(log.connection)
        cells = [cell for one in tables.tables.values() for row in log.connection.execute(select(one)) for cell in row]
    stored = b"".join(cell if isinstance(cell, bytes) else str(cell).encode() for cell in cells)
    if "://" not in location:
        stored += b"".join(path.read_bytes() for path in (ROOT / location).parent.glob(f"{(ROOT / location).name}*"))
    return [word for word in words if word.encode() in stored or word.encode("unicode_escape") in stored]


@pytest.mark.both_databases
def test_nothing_names_her_and_the_books_the_head_and_the_neighbour_stand(left, location):
    ledger = settle(left).on(LATER).ledger
    before, head = (left.books(), left.statement("C2"), left.statement()["total"]), ledger.head()["hash"]
    assert ([one["contract"] for one in ledger.erasable()], still_stored(location, HERS)) == (["C1"], [*HERS])
    assert (
        ledger.erase("C1", note="満了", dry_run=True)["events"]
        == (gone := ledger.erase("C1", note="消去 見本子の依頼"))["events"]
    )
    assert (still_stored(location, HERS), ledger.erasable(), gone["credits"], gone["mentions"]) == ([], [], 1, 1)
    verified = ledger.verify(head=head)
    assert (verified["faults"], verified["warnings"], verified["vouched"]) == ([], [], gone["events"])
    assert (left.books(), left.statement("C2"), left.statement()["total"]) == before
    assert ledger.bank_import(left.folder / "file.csv")["skipped"] == 1
    assert (left.run(full=True)["corrected"], ledger.erase("C1", note="再度")["events"]) == (0, 0)
    assert ([one["balance"] for one in left.copy()], left.tasks("reissue")) == (left.balances(), [])


def test_it_is_refused_while_anything_is_owed_or_must_be_kept(left):
    def refusal(contract="C1"):
        with pytest.raises(Refused) as refused:
            left.ledger.erase(contract, note="依頼")
        return str(refused.value)

    left.on(LATER)
    assert ("is still owed" in refusal(), "has not ended" in refusal("C2"), left.ledger.erasable()) == (True, True, [])
    settle(left.on("2026-12-29")).record(paid("2026-12-29", 5)).on(LATER)
    assert "5 yen is still owed to the customer" in refusal()
    left.record(fact("refunded", "2027-01-05", amount=5, note="返金")).on("2037-01-05")
    assert "of 2027-01-05, is within the retention period" in refusal()
    assert len(left.on("2037-01-06").ledger.erasable()) == 1
    assert left.record({"type": "setting", "setting": "retention_years", "years": 11}).ledger.erasable() == []


def test_an_account_that_another_contract_uses_stays(left):
    left.record(fact("account_changed", "2026-12-01", contract="C2", account="A"))
    assert settle(left).on(LATER).ledger.erase("C1", note="満了")["kept_accounts"] == ["A"]
    assert (left.ledger.account("A")["name"], left.ledger.verify()["faults"]) == ("消去 見本子", [])


@pytest.mark.parametrize("erased_first", [True, False])
def test_any_other_change_to_its_events_is_caught_and_never_vouched_for(left, erased_first):
    ledger = settle(left).on(LATER).ledger
    position = ledger.history("C1")[0]["position"]
    if erased_first:
        ledger.erase("C1", note="満了")
    with left.office.writing() as writer:
        erasures.rewrite(writer, {position: writer.rows_at([position])[0].state.replace(b'"python"', b'"nobody"', 1)})
    if not erased_first:
        with pytest.raises(Refused, match="was altered"):
            ledger.erase("C1", note="満了")
    assert [one["position"] for one in ledger.verify()["faults"]] == [position]


@pytest.mark.both_databases
def test_the_database_guards_its_events_again_afterwards(left):
    settle(left).on(LATER).ledger.erase("C1", note="満了")
    with pytest.raises(Refused, match="never changed"), left.office.writing() as writer:
        writer.connection.execute(schema.events.update().values(topic="x"))


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_it_works_on_every_format(tmp_path, version):
    packed = ROOT / "tests" / "fixtures" / f"ledger-{version}.db.gz"
    (path := tmp_path / "old.db").write_bytes(gzip.decompress(packed.read_bytes()))
    with Ledger(path) as ledger:
        head, bureau = ledger.head()["hash"], Bureau(ledger, tmp_path).on("2027-03-05")
        for one in bureau.ledger.contracts(standing="ended"):
            settle(bureau, one["contract"])
        books, due = bureau.books(), [one["contract"] for one in bureau.on(LATER).ledger.erasable()]
        for name in due:
            erase(replace(bureau.office, approved_by="承認者"), name, "満了")
        left = json.dumps([ledger.history(name) for name in due], ensure_ascii=False)
        assert (bool(due), "商事" in left, bureau.books()) == (True, False, books)
        assert ledger.verify(head=head)["faults"] == []
