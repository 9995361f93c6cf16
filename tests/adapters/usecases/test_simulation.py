"""Years of an office's life, at random. What must always hold is checked after every step."""

import os
import shutil
import tempfile
from collections import Counter
from pathlib import Path
from random import Random

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from domain.months import day_in, month_text, parse_month
from tests.chance import Life, a_story, market
from tests.support import LATER, ROOT, TARIFFS, as_issued, write_journal
from yakkan import Ledger, Refused


class Office(RuleBasedStateMachine):
    """Valid and invalid facts for all five tariffs."""

    @initialize(seed=st.integers(0, 10**6))
    def open(self, seed):
        self.rng, self.folder = Random(seed), Path(tempfile.mkdtemp())
        self.ledger = Ledger(self.folder / "ledger.db", create=True).on(LATER)
        self.market = market(self.rng)
        self.lives = [Life(self.rng, a_story(self.rng, tariff, f"C{n}")) for n, tariff in enumerate(TARIFFS)]
        self.load(self.ledger, [*self.market, *(life.facts[0] for life in self.lives)])

    def load(self, ledger, records):
        return ledger.import_files(write_journal(self.folder / "news.jsonl", records))

    def offer(self, life, record):
        """A refusal leaves no trace."""
        head = self.ledger.head()
        try:
            recorded = self.load(self.ledger, [record])["recorded"]
        except Refused:
            assert self.ledger.head() == head
            return False
        life.accepted([record] if recorded else [])
        return bool(recorded)

    @rule(months=st.integers(1, 6))
    def time_passes(self, months):
        for life in self.lives:
            for _ in range(months if len(life.readings) < 50 else 0):
                self.offer(life, life.reading())

    @rule()
    def things_happen(self):
        for life in self.lives:
            self.offer(life, life.mishap())

    @rule(which=st.integers(0, 4), cancels=st.booleans())
    def one_is_cancelled_or_has_a_record_voided(self, which, cancels):
        life = self.lives[which]
        self.offer(life, life.cancellation() if cancels and len(life.readings) > 8 else life.void())

    @rule(which=st.integers(0, 4))
    def a_record_with_its_void_equals_no_record(self, which):
        life = self.lives[which]
        before, record = self.ledger.statement(life.story.id), life.mishap() | {"reference": f"X{self.rng.random()}"}
        if self.offer(life, record):
            void = {"type": "voided", "contract": life.story.id, "date": record["date"], "note": "誤記"}
            assert self.offer(life, void | {"record": record["type"], "target": record["reference"]})
            assert self.ledger.statement(life.story.id) == before

    def teardown(self):
        """The facts that stand, arriving in another order and with no voids, give the same statements."""
        if not hasattr(self, "ledger"):
            return
        facts = [fact | {"carried_over": True} for life in self.lives for fact in life.facts]
        others = [fact for fact in facts if fact["type"] != "reading_corrected"]
        self.rng.shuffle(others)
        with Ledger(self.folder / "other.db", create=True) as other:
            self.load(other.on(LATER), [*(fact for fact in facts if fact not in others), *others, *self.market])
            assert list(other.statements()) == list(self.ledger.statements())
        self.ledger.close()
        shutil.rmtree(self.folder)


TestOffice = Office.TestCase
TestOffice.settings = settings(max_examples=4, stateful_step_count=30)


def revision(rng, folder, month):
    """A new edition of one tariff, back-dated by some months."""
    name, old = rng.choice([("osaka-cng-b.2023-02-01", "73.28"), ("bushu-cng-b.2026-05-01", "47.82")])
    text = (ROOT / f"domain/tariffs/editions/{name}.toml").read_text("utf-8")
    text = text.replace(f"date = {name[-10:]}", f"corrects = true\ndate = {day_in(month - rng.randint(0, 4), 1)}")
    text = text.replace(old, f"{rng.randint(40, 90)}.00").replace("percent = 10", f"percent = {rng.choice([10, 12])}")
    (folder / "revision.toml").write_text(text, encoding="utf-8")
    return folder / "revision.toml"


def check_documents(ledger, *, settled):
    """`settled` is right after a run that left nothing out."""
    documents = [as_issued(one) for one in ledger.invoices()]
    by_invoice, by_item, by_contract, taxes = Counter(), Counter(), Counter(), Counter()
    for document in documents:
        original = document["corrects"] or document["number"]
        by_contract[document["contract"]] += document["amount"]
        taxes[original] += document["tax"]
        assert (document["amount"] < 0) == (document["kind"] == "credit_note") or document["kind"] == "invoice"
        for line in document["lines"]:
            by_item[document["contract"], line["item"]] += line["amount"]
            by_invoice[original, line["tax_percent"]] += line["amount"]
            assert by_item[document["contract"], line["item"]] >= 0 or line["item"].endswith("refund")
    for number, tax in taxes.items():
        assert tax == sum(int(yen * rate / (100 + rate)) for (one, rate), yen in by_invoice.items() if one == number)
    for supplier in {document["supplier"] for document in documents}:
        serials = [document["serial"] for document in documents if document["supplier"] == supplier]
        assert serials == list(range(1, len(serials) + 1))
    for statement in ledger.statements() if settled else ():
        if not statement["blocked"]:
            assert by_contract[statement["contract"]] == statement["total"]
    return documents


@pytest.mark.parametrize("seed", range(int(os.environ.get("YAKKAN_SEEDS", "1"))))
def test_documents_add_up_after_every_step_and_every_invoice_replays_at_its_position(seed, tmp_path):
    rng, path = Random(seed), tmp_path / "ledger.db"
    lives = [Life(rng, a_story(rng, tariff, f"C{n}")) for n, tariff in enumerate(TARIFFS)]
    with Ledger(path, create=True) as ledger:
        ledger.on("2026-10-28").record(*market(rng), *(life.facts[0] for life in lives))
    issued = []
    for month in range(parse_month("2026-11"), parse_month("2029-11")):
        with Ledger(path) as restarted:
            ledger = restarted.on(day_in(month, 28))
            for life in lives:
                rare = rng.choice([life.void, life.cancellation] if month > parse_month("2028-06") else [life.mishap])
                for propose in (life.reading, life.mishap, life.mishap, rare):
                    record = propose()
                    try:
                        outcome = ledger.import_files(write_journal(tmp_path / "news.jsonl", [record]))
                    except Refused:
                        continue
                    life.accepted([record] * outcome["recorded"])
            if rng.random() < 0.3:
                window = month_text(month - rng.randint(3, 8))
                ledger.record(
                    {
                        "type": "fuel_prices",
                        "window_end": window,
                        "lng": rng.randrange(50_000, 150_000),
                        "corrects": True,
                    }
                )
            if rng.random() < 0.15:
                ledger.import_files(revision(rng, tmp_path, month))
            assert check_documents(ledger, settled=False) == issued
            ledger.run(month_text(month), release_held=True)
            documents = check_documents(ledger, settled=True)
            assert documents[: len(issued)] == issued
            assert ledger.run(month_text(month), release_held=True)["amount"] == 0
            issued = documents

    assert {document["kind"] for document in issued} == {"invoice", "credit_note", "debit_note"}
    with Ledger(path) as ledger:
        verified = ledger.verify()
        assert (verified["faults"], verified["documents"]) == ([], len(issued))
        for invoice in (document for document in issued if document["kind"] == "invoice"):
            then = ledger.statement(invoice["contract"], known_at=invoice["number"])
            figures = [("bill", b["date"], b["amount"]) for b in then["bills"]]
            figures += [(c["kind"], c["date"], c["amount"]) for c in then["charges"]]
            assert all((line["kind"], line["date"], line["amount"]) in figures for line in invoice["lines"])
