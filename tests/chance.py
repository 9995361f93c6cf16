"""Random contracts and random things that happen to them, possible or not. The seed decides everything."""

from datetime import date, timedelta

from domain.months import day_in, month_of, month_text, parse_month
from tests.support import TARIFFS, bushu, general_rates, osaka, retail, sendai, steam_boiler

SUPPLIERS = ["tokyo-gas-yamanashi", "sendai-city", "osaka-gas", "bushu-gas"]
KINDS = ["overage", "load_factor_shortfall", "cancellation", "late_interest", "late_surcharge", "add_on"]


def market(rng):
    """Fuel prices that swing, a subsidy, and general rates."""
    months = range(parse_month("2026-01"), parse_month("2032-12"))
    prices = [{fuel: rng.randrange(50_000, 150_000) for fuel in ("lng", "lpg", "propane", "butane")} for _ in months]
    return [
        *({"type": "fuel_prices", "window_end": month_text(m), **p} for m, p in zip(months, prices, strict=True)),
        {"type": "subsidy", "month": "2027-02", "per_m3": "17.5"},
        *(general_rates(supplier, unit="150.00") for supplier in SUPPLIERS),
    ]


def a_story(rng, builder=None, contract="C1"):
    builder = builder or rng.choice(TARIFFS)
    variants = {
        steam_boiler: [{}, {"flow_basis": "load_meter"}, {"mains_works": {"date": "2026-09-01", "cost": 500_000}}],
        sendai: [{}, {"negotiated": True}, {"flow_basis": "load_meter"}],
        osaka: [{}, {"max_flow": 290}],
        bushu: [{}, {"take_or_pay": 140_000}],
        retail: [{}, {"plan": "shop-support"}, {"set_discount": True, "electricity_plan": "見本でんき"}],
    }
    return builder(contract=contract, new_supply=rng.random() < 0.3, **rng.choice(variants[builder]))


def a_running_story(rng, builder=None):
    """Some months of uneven usage, with peaks and a curtailment where the tariff has them."""
    story = a_story(rng, builder)
    story.given(*(general_rates(supplier, unit="150.00") for supplier in SUPPLIERS))
    months, winter, level = rng.randint(2, 20), rng.choice([1, 1, 1.8]), rng.choice([0.6, 1, 1])
    story.months(months, [int(story.usage * level * (winter if month < 4 else 1)) for month in range(12)])
    if flow := story.records[0].get("max_flow"):
        for _ in range(rng.randint(0, 3)):
            day = date(2026, 10, 11) + timedelta(days=rng.randrange(months * 30))
            story.add("peak_recorded", str(day), flow=int(flow * rng.uniform(0.7, 1.5)))
        if rng.random() < 0.2:
            story.add("curtailed", "2026-11-20", hours=10, average_reduction=3)
    return story


class Life:
    """Proposes records for one contract. Tell it which of them were `accepted`."""

    def __init__(self, rng, story):
        self.rng, self.story, self.facts = rng, story, [story.records[0]]
        self.start = date.fromisoformat(story.records[0]["date"])
        self.flow = story.records[0].get("max_flow", 10)

    def accepted(self, records):
        for record in records:
            if record["type"] == "voided":
                self.facts.remove(self._voided_by(record))
            elif record not in self.facts:
                self.facts.append(record)

    @property
    def readings(self):
        return sorted((f for f in self.facts if f["type"] == "meter_read"), key=lambda f: f["date"])

    @property
    def last_read(self):
        return date.fromisoformat(self.readings[-1]["date"]) if self.readings else self.start

    def reading(self):
        rng, day = self.rng, day_in(month_of(self.last_read) + 1, self.rng.randint(8, 12))
        index = (self.readings[-1]["index"] if self.readings else 0) + int(self.story.usage * rng.uniform(0.5, 1.5))
        return self._record("meter_read", day, index=index, estimated=rng.random() < 0.08)

    def mishap(self):
        """Anything but the next reading, at any time in the contract's past."""
        rng, serial = self.rng, f"R{self.rng.randrange(10**9)}"
        day = self.start + timedelta(days=rng.randint(-3, (self.last_read - self.start).days + 20))
        reading = rng.choice(self.readings or [self.reading()])
        next_term = day_in(month_of(self.start) + 12 * rng.randint(1, 2), 11)
        paid = {"amount": rng.randint(1, 120) * self.story.usage, "reference": serial}
        choices = [
            self._record("peak_recorded", day, flow=int(self.flow * rng.uniform(0.8, 1.6)), reference=serial),
            self._record("peak_recorded", day, flow=int(self.flow * rng.uniform(1.0, 1.3)), reference=serial),
            self._record("curtailed", day, hours=rng.randint(1, 90), average_reduction=rng.randint(1, self.flow + 3)),
            self._record("curtailed", day, hours=rng.randint(700, 1500), average_reduction=rng.randint(1, self.flow)),
            self._record(
                "amended",
                date.fromisoformat(reading["date"]) + timedelta(days=1),
                max_flow=int(self.flow * rng.uniform(1, 1.3)),
            ),
            self._record("name_changed", day, customer=f"見本{serial}"),
            self._record(
                "renewed", rng.choice([next_term, next_term, day]), max_flow=int(self.flow * rng.uniform(0.9, 1.7))
            ),
            self._record(
                "reading_corrected",
                reading["date"],
                index=max(reading["index"] + rng.randint(-9, 9) * self.story.usage // 8, 0),
                reference=serial,
            ),
            self._record("meter_read", day, index=reading["index"]),
            self._record("payment_received", day, **paid),
            self._record(
                "payment_received",
                date.fromisoformat(reading["date"]) + timedelta(days=rng.randint(1, 70)),
                bill=reading["date"],
                **paid,
            ),
            self._record("supply_suspended", day, resumed=str(day + timedelta(days=rng.randint(0, 40)))),
            self._record("set_discount_ended", day),
            self._record("waived", rng.choice(self.facts)["date"], kind=rng.choice(KINDS), note="やむをえない"),
            self._record("settlement_agreed", rng.choice(self.facts)["date"], kind=rng.choice(KINDS), amount=1000),
            self._record("charged", day, amount=5500, note=serial),
        ]
        return rng.choice(choices)

    def cancellation(self):
        last, rng = self.reading(), self.rng
        reason = rng.choice(["customer_request", "customer_breach", "supplier_breach", "expiry"])
        day = self.last_read + timedelta(days=rng.choice([0, 9, 20, -40]))
        index = {"index": last["index"]} if day != self.last_read and rng.random() < 0.7 else {}
        return self._record("cancelled", day, reason=reason, unavoidable=rng.random() < 0.4, **index)

    def void(self):
        target = self.rng.choice(self.facts[1:] or [self.reading()])
        named = {"target": target["reference"]} if "reference" in target else {}
        return self._record("voided", target["date"], record=target["type"], note=f"誤記{self.rng.random()}", **named)

    def _voided_by(self, void):
        fits = (f for f in self.facts if (f["type"], f["date"]) == (void["record"], void["date"]))
        return next(fact for fact in fits if void.get("target") in (None, fact.get("reference")))

    def _record(self, record_type, day, **fields):
        return {"type": record_type, "contract": self.story.id, "date": str(day), **fields}
