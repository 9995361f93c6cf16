"""Years of an office, at random: meters that turn, clerks who slip, and customers who move and pay."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta

from domain.months import day_in, month_text
from tests.chance import market
from tests.support import bushu, osaka, retail, sendai, write_journal
from yakkan import Refused

HABITS = ("by_invoice", "by_bill", "in_reference", "unnamed", "net", "as_asked")
"""Ways of paying on time."""


@dataclass
class Customer:
    name: str
    habit: str
    account: str | None = None
    credit: int = 0
    """What credit notes have told it to deduct."""
    unrecorded: list = field(default_factory=list)

    @property
    def punctual(self):
        return self.habit != "careless"


@dataclass
class Site:
    name: str
    story: object
    customer: Customer
    contracts: list = field(default_factory=list)
    meter: int = 0
    slip: dict | None = None
    """The correction that a mistyped reading still needs."""
    stated: int = 0
    estimated: bool = False


class OfficeLife:
    def __init__(self, ledger, rng, tmp_path):
        self.ledger, self.rng, self.tmp_path = ledger.on("2026-10-12"), rng, tmp_path
        self.customers, self.sites, self.seen, self.serial = {}, [], set(), 0
        self.bouncing, self.happened = [], defaultdict(int)
        group = Customer("見本グループ", rng.choice(["net", "unnamed", "by_invoice"]), "G")
        self.record(
            *market(rng),
            {"type": "account", "account": "G", "date": "2026-10-01", "name": group.name, "combined": True},
        )
        habits = [*rng.sample(HABITS, 3), "careless", "careless"]
        plans = [
            (sendai, group),
            (sendai, group),
            *(
                (rng.choice([sendai, bushu, osaka, retail]), Customer(f"見本{n}", habit))
                for n, habit in enumerate(habits)
            ),
        ]
        for n, (tariff, customer) in enumerate(plans):
            self.sites.append(site := Site(f"site-{n}", tariff(), customer))
            self.record(self.application(site, site.story.records[0]["date"]))

    def record(self, *records):
        self.serial += 1
        if records:
            self.ledger.import_files(write_journal(self.tmp_path / f"{self.serial}.jsonl", records))

    def offer(self, what, *records):
        try:
            self.record(*records)
        except Refused:
            return False
        self.happened[what] += 1
        return True

    def application(self, site, day, **fields):
        site.contracts.append(name := f"{site.name}/{len(site.contracts)}")
        self.customers[name] = site.customer
        account = {"account": site.customer.account} if site.customer.account and "replaces" not in fields else {}
        spelt = self.rng.choice([site.name, site.name.replace("-", "")])
        about = {"contract": name, "site": spelt, "customer": site.customer.name, "date": day, "index": site.stated}
        return site.story.records[0] | about | account | fields

    def steps(self, month):
        """Yields the name of each, once it is done."""
        self.ledger = self.ledger.on(day_in(month, 12))
        for site in self.sites:
            self.read(site, day_in(month, 10))
            self.mishap(site, day_in(month, 10))
        yield "readings"
        self.ledger = self.ledger.on(today := day_in(month, 16))
        self.hand_in_payments(today)
        yield "payments"
        whole = self.rng.random() < 0.7 or month % 4 == 3  # The month before a close leaves nothing held.
        self.ledger.run(month_text(month), release_held=whole)
        self.pay(today)
        yield "whole run" if whole else "run"

    def read(self, site, day):
        rng, usage, contract = self.rng, site.story.usage, site.contracts[-1]
        site.meter += int(usage * rng.uniform(0.8, 1.2))
        if site.slip:
            self.record(site.slip)
        site.slip, site.stated, site.estimated = None, site.meter, False
        reading = {"type": "meter_read", "contract": contract, "date": str(day)}
        if (chance := rng.random()) < 0.15:
            site.slip = reading | {"type": "reading_corrected", "index": site.meter}
            site.stated += int(usage * rng.uniform(-0.6, 0.6))
        elif chance < 0.3:
            site.stated, site.estimated = site.meter + int(usage * rng.uniform(0, 1.5)), True
        self.record(reading | {"index": site.stated, "estimated": site.estimated})

    def mishap(self, site, day):
        rng, contract, flow = self.rng, site.contracts[-1], site.story.records[0].get("max_flow")
        if flow and rng.random() < 0.15:
            peak = {
                "type": "peak_recorded",
                "date": str(day - timedelta(days=rng.randint(20, 70))),
                "flow": int(flow * rng.uniform(1, 1.6)),
            }
            self.offer("late peak", peak | {"contract": contract})
        if (chance := rng.random()) < 0.12:
            starts, moves = day + timedelta(days=bool(flow)), chance < 0.05 and not site.customer.account
            if moves:
                site.customer = Customer(f"見本{site.name}{day}", site.customer.habit)
            ending = {
                "type": "cancelled",
                "contract": contract,
                "date": str(day),
                "reason": "customer_request",
                "unavoidable": True,
            }
            following = self.application(site, str(starts), **({} if moves else {"replaces": contract}))
            floor = {"type": "waived", "contract": contract, "date": str(day), "kind": "floor", "note": "設備の故障"}
            binds = not moves and following["tariff"] in ("yamanashi-steam-boiler", "bushu-cng-b")
            self.record(ending, *[floor] * binds, following | {"override": "滞納は分割で納付"})
            self.happened["move" if moves else "change"] += 1

    def pay(self, today):
        """Each customer decides when and how to pay the documents that it has just been sent."""
        sent = defaultdict(list)
        for document in self.ledger.invoices():
            if document["number"] not in self.seen:
                self.seen.add(document["number"])
                sent[self.customers[document["contract"]].name].append(document)
        for documents in sent.values():
            customer = self.customers[documents[0]["contract"]]
            for payment, due in self.payments(customer, documents):
                day = today + timedelta(
                    days=self.rng.randint(0, (due - today).days)
                    + (0 if customer.punctual else self.rng.choice([0, 25]))
                )
                self.serial += 1
                customer.unrecorded.append(
                    {"type": "payment_received", "date": str(day), "reference": f"R{self.serial}"} | payment
                )

    def payments(self, customer, documents):
        payable = [one for one in documents if one["amount"] > 0]
        if customer.habit == "net":
            amount = sum(one["amount"] for one in documents) - customer.credit
            customer.credit = max(-amount, 0)
            if amount > 0:
                yield (
                    {"contract": payable[-1]["contract"], "amount": amount},
                    min(date.fromisoformat(one["due"]) for one in payable),
                )
            return
        for one in payable:
            amount = one["amount"] - one["credit_applied"] * (customer.habit == "as_asked")
            if not customer.punctual:
                amount = self.rng.choice([amount, amount, amount // 2, 0, amount + 1000])
            named = {
                "by_invoice": {"invoice": one["number"]},
                "by_bill": {"bill": one["lines"][0]["date"]} if one["bill"] else {},
                "in_reference": {"reference": f"振込 {one['number']}"},
            }.get(customer.habit if customer.punctual else self.rng.choice(HABITS), {})
            if amount:
                yield {"contract": one["contract"], "amount": amount} | named, date.fromisoformat(one["due"])

    def hand_in_payments(self, today):
        for payment in self.bouncing:
            returned = {
                "type": "payment_returned",
                "date": str(today),
                "paid": payment["date"],
                "target": payment["reference"],
            }
            self.offer(
                "bounce", returned | {"contract": payment["contract"], "amount": payment["amount"], "note": "不渡り"}
            )
        self.bouncing = []
        for customer in {id(one): one for one in self.customers.values()}.values():
            known = str(today - timedelta(days=self.rng.choice([0, 0, 0, 30])))
            news = [payment for payment in customer.unrecorded if payment["date"] <= known]
            customer.unrecorded = [payment for payment in customer.unrecorded if payment["date"] > known]
            self.record(*news)
            self.bouncing += [payment for payment in news if not customer.punctual and self.rng.random() < 0.25]
        for one in list(self.ledger.invoices(status="overdue")):
            if not self.customers[one["contract"]].punctual and self.rng.random() < 0.15:
                loss = {"type": "written_off", "date": str(today), "amount": one["open"], "note": "回収不能"}
                self.offer("write-off", loss | {"invoice": one["number"], "reference": one["number"]})
