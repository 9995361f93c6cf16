"""A seeded year of households who pay in every way and under any name. The truth is kept beside the ledger."""

import os
from collections import Counter
from datetime import date, timedelta
from random import Random

import pytest

from domain.months import day_in, parse_month
from tests.bank_files import AGENT, till
from tests.bureau import applied, mandate, paid, read
from tests.days.test_paying import RETAILER, nets, saved
from tests.support import fact, retail

HOMES, FIRST = 300, parse_month("2026-11")
WAYS = ["debit"] * 5 + ["slip"] * 4 + ["own name", "own name", "any name", "typed too", "cash", "card", "never"]


def kana(number):
    return "ミホン " + "".join("アイウエオカキクケコ"[int(digit)] for digit in f"{number:03}")


class Year:
    def __init__(self, bureau, rng):
        self.bureau, self.rng, self.ledger = bureau, rng, bureau.ledger
        self.ways = {str(n): rng.choice(WAYS) for n in range(1, HOMES + 1)}
        self.meters, self.sources, self.rows = Counter(), Counter(), []
        self.paid, self.meant, self.chased = set(), {}, set()
        records = [{"type": "slip_agent", "supplier": RETAILER, "agent": AGENT}]
        for name, way in self.ways.items():
            records.append(
                applied(retail(contract=name, site=name, customer_kana=kana(int(name)), address="見本市1-1"))
            )
            records += [mandate("2026-10-10", name, account_number=name)] * (way == "debit")
            records += [fact("payment_method", "2026-10-10", contract=name, method="slip")] * (way == "slip")
        bureau.open(retail(contract="0", date="2028-01-01")).record(*records)

    def on(self, day):
        self.ledger = self.bureau.on(str(day)).ledger

    def month(self, month):
        def day(number):
            return day_in(month, number)

        self.meters.update({name: self.rng.randint(20, 60) for name in self.ways})
        self.on(day(12))
        self.bureau.record(*(read(str(day(10)), index, name) for name, index in self.meters.items())).run(
            release_held=True
        )
        new = list(self.ledger.invoices(since=str(day(12))))
        impatient = [one for one in new if self.ways[one["contract"]] == "debit" and self.rng.random() < 0.04]
        self.on(day(14))
        self.transfer(day(13), [(one, self.rng.choice([kana(int(one["contract"])), "シンセキ"])) for one in impatient])
        self.debit(
            next(day(n) for n in range(21, 28) if day(n).weekday() == 2 and day(n) != date(2027, 9, 23)), day(28)
        )
        self.others(new, day(28))
        self.on(day(1) + timedelta(days=35))
        self.remind()

    def transfer(self, day, payers):
        for invoice, payer in payers:
            self.paid.add(invoice["number"])
            self.meant.setdefault((str(day), invoice["amount"], payer), []).append(invoice["number"])
        self.statement(day, [(payer, invoice["amount"]) for invoice, payer in payers])

    def statement(self, day, credits):
        """Each download overlaps the one before, and has a withdrawal."""
        since = max(len(self.rows) - 5, 0)
        for payer, yen in credits:
            self.sources["普通預金"] += yen
            self.rows.append(f"{day},,{yen},振込 {payer},{self.sources['普通預金'] - self.sources['spent']}")
        self.sources["spent"] += 900
        self.rows.append(f"{day},900,,デンキ,{self.sources['普通預金'] - self.sources['spent']}")
        self.ledger.bank_import(
            saved(self.bureau, "\n".join(["年月日,お引出し,お預入れ,お取り扱い内容,残高", *self.rows[since:]]))
        )

    def debit(self, day, answered):
        lines = self.bureau.request_debit(str(day), RETAILER)
        requests = [one["record"] for one in self.ledger.events(type="debit_requested") if one["date"] == str(day)]
        numbers = {one["number"] for request in requests for one in request["invoices"]}
        assert (bool(numbers), numbers & self.paid) == (True, set())
        self.paid |= numbers
        self.on(answered)
        self.bureau.bank_answers()
        self.statement(day, [("口座振替", sum(yen for _, yen in lines))])

    def others(self, new, day):
        by = {way: [one for one in new if self.ways[one["contract"]] == way] for way in WAYS}
        typed = {"typed too": None, "cash": "cash", "card": "card"}
        self.bureau.record(
            *(paid(str(day), x["amount"], x["contract"], method=typed[way]) for way in typed for x in by[way])
        )
        self.paid |= {one["number"] for way in (*typed, "slip") for one in by[way]}
        self.sources["現金"] += sum(one["amount"] for one in by["cash"])
        for kind, payout in (("01", 0), ("02", f"{day:%Y%m%d}")):
            rows = ((kind, one["barcode"], f"{day:%Y%m}20", payout) for one in by["slip"])
            self.ledger.slips_import(saved(self.bureau, till(*rows)))
        net = {way: sum(one["amount"] - 66 for one in by[way]) for way in ("slip", "card")}
        fees = {way: 66 * len(by[way]) for way in net}
        self.sources["支払手数料"] += sum(fees.values())
        payout = {"type": "paid_out", "supplier": RETAILER, "method": "card", "date": str(day)}
        self.bureau.record(payout | {"amount": net["card"], "fee": fees["card"]})
        self.statement(day, [(AGENT["name"], net["slip"]), ("ミホンカード", net["card"])])
        own = [(one, kana(int(one["contract"]))) for one in (*by["own name"], *by["typed too"])]
        self.transfer(day, [*own, *((one, f"シンセキ{one['contract']}") for one in by["any name"])])

    def remind(self):
        letters = self.ledger.remind()
        assert not {number for letter in letters for number in letter["invoices"]} & self.paid
        self.chased |= {letter["account"] for letter in letters}

    def clear(self, before):
        """The clerk is over a month behind, so letters fall due while credits wait."""
        for one in self.ledger.bank_unmatched():
            if one["date"] < str(before):
                self.ledger.bank_match(one["id"], self.meant[one["date"], one["amount"], one["payer"]].pop())


@pytest.mark.parametrize("seed", range(int(os.environ.get("YAKKAN_SEEDS", "1"))))
def test_nobody_who_has_paid_is_chased_or_debited_and_each_account_agrees_with_its_source(bureau, seed):
    year = Year(bureau, Random(seed))
    for month in range(FIRST, FIRST + 12):
        year.month(month)
        year.clear(day_in(month - 1, 1))
    year.clear(date.max)
    year.remind()
    assert year.chased == {name for name, way in year.ways.items() if way == "never"}
    owed = sum(one["amount"] for one in bureau.documents() if one["number"] not in year.paid)
    assert nets(bureau) == {"売掛金": owed} | {name: yen for name, yen in year.sources.items() if name != "spent"}
    assert (bureau.tasks("statement_gap"), bureau.tasks("paid_twice")) == ([], [])
