"""Years of an untidy office, at random, with a transcript of all that the ledger says. Everything in it is invented.

The seed and the ledger's answers decide every step, so two engines that agree give the same transcript. It imports
nothing from the other tests, so that `scripts/compare` can run it under an earlier release.
"""

import json
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from datetime import date, timedelta
from io import StringIO
from itertools import count
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from adapters.cli.app import app
from adapters.usecases.billing import reports
from adapters.usecases.collecting import reminding
from adapters.usecases.collecting.debit_results import read_result
from domain.months import day_in, month_text, parse_month
from yakkan import Ledger, Refused

FIRST = parse_month("2026-11")
_CNG = {"equipment": ["fast_filler"], "dedicated_meter": True, "medium_pressure": True, "take_or_pay": 100_800}
_FLOW = {"accepts_curtailment": True}
# Each tariff's supplier, usual monthly usage and application.
TARIFFS = {
    "tokyo-area-retail": ("tokyo-area-retailer", 80, {}),
    "sendai-seasonal": ("sendai-city", 2500, _FLOW | {"max_flow": 40, "meter_capacity": 40}),
    "osaka-cng-b": ("osaka-gas", 12_000, _FLOW | _CNG | {"max_flow": 150}),
    "bushu-cng-b": ("bushu-gas", 12_000, _FLOW | _CNG | {"max_flow": 150}),
    "yamanashi-steam-boiler": (
        "tokyo-gas-yamanashi",
        3000,
        _FLOW | {"max_flow": 30, "equipment": ["steam_boiler"], "boiler_kw": 120},
    ),
}
HABITS = ("by_invoice", "by_bill", "in_reference", "unnamed", "too_much", "late", "careless", "debit", "by_bank")
_BANK = {"bank_code": "9999", "branch_code": "001", "account_type": "ordinary"}


def days(number):
    return timedelta(days=number)


@dataclass
class Site:
    name: str
    tariff: str
    habit: str
    reading_day: int
    account: str | None = None
    appetite: float = 1
    contract: str = ""
    meter: int = 0
    readings: list = field(default_factory=list)
    cut_off: bool = False

    @property
    def usage(self):
        return TARIFFS[self.tariff][1]

    @property
    def flow(self):
        return TARIFFS[self.tariff][2].get("max_flow")


class MessyOffice:
    """`trouble` is the chance that something odd happens to a contract in a month."""

    def __init__(self, location, folder, seed, *, sites=10, trouble=None):
        self.location, self.folder, self.rng = str(location), folder, Random(seed)
        self.trouble = trouble or [0.15, 0.4, 0.7][seed % 3]
        self.run_day, self.today = self.rng.choice([14, 28, 33]), date(2026, 10, 28)
        self.serials, self.month, self.seen, self.post, self.credits, self.requests = 0, FIRST, set(), [], [], []
        self.transcript, self.payers, self.ledger = [], {}, None
        tariffs = [*TARIFFS, "tokyo-area-retail", "tokyo-area-retail"]
        self.sites = [self._site(n, self.rng.choice(tariffs)) for n in range(sites - 4)]
        for account in ("COMBINED", "SHARED"):
            tariff = self.rng.choice(tariffs)
            self.sites += [self._site(len(self.sites) + n, tariff, account) for n in range(2)]

    def _site(self, number, tariff, account=None):
        rng = self.rng
        return Site(f"S{number}", tariff, rng.choice(HABITS), rng.choice([3, 10, 20]), account, rng.choice([1, 1, 0.6]))

    def live(self, months):
        with Ledger(self.location, create=True) as self.ledger:
            if self.month == FIRST:
                self._open()
            for _ in range(months):
                self._a_month()
                self.month += 1
        self.ledger = None
        return self

    def conclude(self):
        """The whole transcript, with the log and every statement."""
        with Ledger(self.location) as self.ledger:
            self.say("statements", list(self.on.statements()))
            for event in self.ledger.events():
                self.say("event", [event["position"], event["record"]])
            self.say("verify", self.ledger.verify()["faults"])
        return self.transcript

    @property
    def on(self):
        return self.ledger.on(self.today)

    def say(self, what, answer):
        plain = json.loads(json.dumps(answer, default=str), object_hook=lambda found: found | _release(found))
        self.transcript.append([str(self.today), what, plain])
        return answer

    def attempt(self, what, action):
        try:
            return self.say(what, action())
        except Refused as refusal:
            self.say(what, str(refusal).replace(str(self.folder), ""))
            return None

    def record(self, *records):
        return records and self.attempt(str(records[0]), lambda: self.on.record(*records))

    def serial(self):
        self.serials += 1
        return f"R{self.serials}"

    def _open(self):
        rng, market = self.rng, []
        for supplier, *_ in TARIFFS.values():
            about = {"supplier": supplier, "date": "2026-01-01"}
            market.append({"type": "issuer", "name": "見本ガス", "registration_number": "T9234567890123", **about})
            if rng.random() < 0.8:
                market.append({"type": "general_rates", "blocks": [{"basic": 1000, "unit": 150}], **about})
        for account in ("COMBINED", "SHARED"):
            named = {"account": account, "name": f"見本{account}", "combined": account == "COMBINED"}
            market.append({"type": "account", "date": "2026-10-01", **named})
        self.record(*market, *(self._fuel(FIRST - back) for back in range(4, 7)))
        for site in self.sites:
            start = day_in(FIRST - 1, site.reading_day + bool(site.flow))
            records = self._application(site, start, account=site.account, new_supply=rng.random() < 0.3)
            if rng.random() < 0.25:
                earlier = {"kind": "bill", "date": str(start - days(30)), "amount": 9000, "unpaid": 7000}
                records.append(self._fact(site, "taken_over", start + days(rng.choice([0, 35])), earlier=[earlier]))
            self.record(*records)

    def _fuel(self, window, **fields):
        prices = {fuel: self.rng.randrange(70_000, 100_000) for fuel in ("lng", "lpg", "propane", "butane")}
        return {"type": "fuel_prices", "window_end": month_text(window), **prices, **fields}

    def _application(self, site, day, **fields):
        rng, site.contract, site.readings = self.rng, f"{site.name}-{self.serial()}", []
        self.payers[site.contract] = site
        own = {"monthly_usage": [site.usage] * 12} if site.flow else {"plan": rng.choice(["otoku", "shop-support"])}
        own |= {"negotiated": True} if site.tariff == "sendai-seasonal" and rng.random() < 0.3 else {}
        own |= {"tariff": site.tariff, "customer": f"見本{site.name}", "site": site.name, "index": site.meter}
        mandate = _BANK | {"account_number": str(self.serials), "holder": "ミホン"}
        return [
            self._fact(site, "applied", day, **TARIFFS[site.tariff][2] | own | fields),
            *[self._fact(site, "bank_account", day, **mandate)] * (site.habit == "debit"),
        ]

    def _is_known(self, site):
        """Its application may have been refused."""
        try:
            return bool(self.on.history(site.contract))
        except Refused:
            return False

    def _fact(self, about, kind, day, /, **fields):
        return {"type": kind, "contract": about.contract, "date": str(day), **fields}

    def _a_month(self):
        rng, self.today = self.rng, day_in(self.month, 1) + days(self.run_day - 1)
        self.record(self._fuel(self.month - 3))
        for site in self.sites:
            self._read(site)
        self._open_the_post()
        for site in self.sites:
            if site.readings and rng.random() < self.trouble and self._is_known(site):
                self.record(*rng.choice([self._at_the_meter, self._about_money, self._about_the_contract])(site))
        if rng.random() < self.trouble / 3:
            self.record(self._fuel(self.month - rng.randint(3, 9), corrects=True))
        self._look()
        release = rng.random() < 0.7
        self.say("run", self.on.run(month_text(self.month), release_held=release))
        self._send_invoices()
        self._collect()
        self._look()

    def _read(self, site):
        rng, day = self.rng, day_in(self.month, site.reading_day)
        if site.cut_off or not site.contract:
            return
        site.meter += int(site.usage * site.appetite * rng.uniform(0.8, 1.2))
        off = int(site.usage * rng.uniform(-0.3, 1.2)) * (rng.random() < self.trouble / 3)
        site.readings.append(self._fact(site, "meter_read", day, index=site.meter + off, estimated=bool(off)))
        self.post.append((day + days(25 * (rng.random() < self.trouble / 4)), site.readings[-1]))
        if site.flow and rng.random() < 0.5:
            flow = int(site.flow * rng.uniform(1, 1.5) if rng.random() < self.trouble else site.flow - 5)
            self.post.append((day, self._fact(site, "peak_recorded", day - days(rng.randint(0, 27)), flow=flow)))

    def _open_the_post(self):
        """What has arrived goes in together or, if that is refused, one record at a time."""
        arrived = [record for day, record in self.post if day <= self.today]
        self.post = [(day, record) for day, record in self.post if day > self.today]
        if not self.record(*arrived):
            for record in arrived:
                self.record(record)
        rows = [f"{day},{amount},{text}" for day, amount, text in self.credits if day <= self.today]
        self.credits = [credit for credit in self.credits if credit[0] > self.today]
        if rows:
            (path := self.folder / "bank.csv").write_text("\n".join(["年月日,お預入れ,お取り扱い内容", *rows]), "cp932")
            self.attempt("bank", lambda: self.on.bank_import(path))
        for _, request in [one for one in self.requests if one[0] <= self.today]:
            result = _answered(request, self.rng)
            for _ in range(self.rng.choice([1, 1, 1, 2])):
                self.attempt("result", lambda r=result: read_result(self.on._office, r, "result").shown("en"))
        self.requests = [one for one in self.requests if one[0] > self.today]

    def _some_day(self):
        """Mostly a recent one."""
        return self.today - days(self.rng.randint(0, self.rng.choice([10, 40, 40, 200])))

    def _at_the_meter(self, site):
        rng, day, reading = self.rng, self._some_day(), self.rng.choice(site.readings[-_depth(self.rng) :])
        if site.cut_off or (not site.flow and rng.random() < 0.25):
            site.cut_off = not site.cut_off
            return [self._fact(site, "cut_off" if site.cut_off else "reconnected", self.today, index=site.meter)]
        if rng.random() < 0.2 and site.readings[-1]["date"] < str(self.today):
            old, site.meter = site.meter, 7
            return [self._fact(site, "meter_exchanged", site.readings[-1]["date"], old_index=old, new_index=7)]
        correction = self._fact(site, "reading_corrected", reading["date"], index=reading["index"] + rng.randint(1, 9))
        void = self._fact(site, "voided", reading["date"], record="meter_read", note="誤記")
        if rng.random() < 0.15:
            self.post.append((self.today + days(rng.choice([1, 40])), reading))
            return [void]
        peak = self._fact(site, "peak_recorded", day, flow=int((site.flow or 0) * rng.uniform(1, 1.6)))
        curtailed = self._fact(site, "curtailed", day, hours=12, average_reduction=10)
        suspended = self._fact(site, "supply_suspended", day, resumed=str(day + days(rng.randint(2, 50))))
        return [rng.choice([correction, peak, curtailed] if site.flow else [correction, suspended])]

    def _about_money(self, site):
        rng, day, statement = self.rng, self._some_day(), self.on.statement(site.contract)
        history = [event["record"] for event in self.ledger.history(site.contract)]
        note, unpaid = self.serial(), [one for one in self.on.invoices(site.contract) if one["open"]]
        choices = [
            self._fact(site, "charged", day, amount=5500, note=note),
            self._fact(site, "charged", day, amount=20_000, note=note, kind=rng.choice(["deposit", "deposit_return"])),
            self._fact(site, "payment_received", day, amount=rng.randint(1, 200) * site.usage, reference=note),
            self._fact(site, "payment_received", day, amount=3000, bill=rng.choice(site.readings)["date"]),
            self._fact(site, "payment_promised", day, until=str(day + days(60)), note=note),
            self._fact(site, "due_deferred", site.readings[-1]["date"], due=str(self.today + days(70)), above=900),
            self._fact(site, "refunded", self.today, amount=max(-statement["balance"], 1), note=note),
        ]
        for invoice in unpaid[:2]:
            named = rng.choice([{}, {"invoice": invoice["number"]}])
            loss = self._fact(site, "written_off", self.today, amount=invoice["open"], note=note, **named)
            choices += [loss, loss, self._fact(site, "payment_received", day, amount=invoice["open"], **named)]
        for payment in [one for one in history if one["type"] == "payment_received"][-_depth(rng) :][:1]:
            returned = {"paid": payment["date"], "amount": payment["amount"], "note": note}
            choices.append(self._fact(site, "payment_returned", self.today, **returned))
            choices.append(self._fact(site, "voided", payment["date"], record="payment_received", note=note))
            choices.append(payment | {"date": str(day), "reference": note})
        for charge in statement["charges"][-2:]:
            choices.append(self._fact(site, "waived", charge["date"], kind=charge["kind"], note=note))
            choices.append(self._fact(site, "settlement_agreed", charge["date"], kind=charge["kind"], amount=100))
        return [rng.choice(choices)]

    def _about_the_contract(self, site):
        rng, day, last = self.rng, self._some_day(), date.fromisoformat(site.readings[-1]["date"])
        if rng.random() < 0.3 and not site.cut_off and last <= self.today:
            ending, before = self._fact(site, "cancelled", last, reason="customer_request"), site.contract
            if rng.random() < 0.3:
                ending, site.contract = ending | {"date": str(self.today), "index": site.meter + 5}, ""
                site.readings = []
                return [ending]
            return [ending, *self._application(site, last + days(bool(site.flow)), replaces=rng.choice([before, None]))]
        if rng.random() < 0.15 and (invoices := list(self.on.invoices(site.contract))):
            self.attempt("reissue", lambda: self.on.reissue(rng.choice(invoices[-3:])["number"], note="再発行"))
        choices = [
            self._fact(site, "name_changed", day, customer=f"見本{self.serial()}"),
            self._fact(site, "address_changed", day, address=f"見本町{self.serial()}"),
            self._fact(site, "account_changed", day, account=rng.choice(["COMBINED", "SHARED"])),
            self._fact(site, "bank_account", day, **_BANK, account_number=str(self.serials), holder="ミホン"),
        ]
        for term in self.on.statement(site.contract)["terms"][-2:]:
            starts = day_in(parse_month(term["end_month"]), site.reading_day + 1)
            choices += [self._fact(site, "renewed", starts, max_flow=int(site.flow * rng.uniform(1, 1.5)))] * 2
            choices.append(self._fact(site, "waived", starts - days(1), kind="floor", note="やむをえない"))
        return [rng.choice(choices)]

    def _send_invoices(self):
        for invoice in self.on.invoices():
            if invoice["number"] not in self.seen and invoice["amount"] > 0 and not invoice["replaces"]:
                self._pay(self.payers[invoice["contract"]], invoice)
            self.seen.add(invoice["number"])

    def _pay(self, site, invoice):
        rng, habit, amount = self.rng, site.habit, invoice["amount"]
        delay = rng.randint(0, max((date.fromisoformat(invoice["due"] or invoice["date"]) - self.today).days, 0))
        delay += rng.randint(5, 60) * (habit == "late" or (habit == "careless" and rng.random() < 0.4))
        day, fields = self.today + days(delay), {"reference": self.serial()}
        if habit == "careless":
            amount = rng.choice([amount, amount, amount // 2, 0, amount + 1000, amount * 2])
            fields |= {"fee": 440} if rng.random() < 0.2 else {}
        amount += 500 * (habit == "too_much")
        way = rng.choice(HABITS[:4]) if habit in ("too_much", "late", "careless") else habit
        fields |= {
            "by_invoice": {"invoice": invoice["number"]},
            "by_bill": {"bill": invoice["lines"][0]["date"]} if invoice["bill"] else {},
            "in_reference": {"reference": f"振込 {invoice['number']}"},
        }.get(way, {})
        if habit == "by_bank":
            self.credits.append((day, amount, invoice["number"]))
        elif amount and habit != "debit":
            payer = self.sites[-4].contract if site.account == "COMBINED" and way == "unnamed" else None
            payment = {"type": "payment_received", "contract": payer or invoice["contract"], "date": str(day)}
            self.post.append((day + days(20 * (rng.random() < self.trouble)), payment | fields | {"amount": amount}))

    def _collect(self):
        soon = (self.today + days(n) for n in count(self.rng.choice([8, 8, 20])))
        day = next(one for one in soon if one.weekday() == 3)
        for supplier in sorted({TARIFFS[site.tariff][0] for site in self.sites}):
            self.attempt("request", lambda supplier=supplier: self._request(supplier, day))
        outlook = reminding.outlook(self.on._office)
        self.say("reminders", [self.on.remind(dry_run=True), outlook.paused, outlook.stops])
        if self.rng.random() < 0.3:
            self.say("remind", self.on.remind())
        if self.rng.random() < 0.2:
            self.attempt("close", lambda: self.on.close_month(month_text(self.month - 1)))

    def _request(self, supplier, day):
        collector = _BANK | {"code": str(len(supplier)), "name": "ミホン", "account_number": "1"}
        self.on.record({"type": "collector", "supplier": supplier, "collector": collector})
        shown, content = self._written("debit", "request", "--date", str(day), "--supplier", supplier)
        self.requests += [(day + days(3), content)] if content else []
        return [shown, content.decode("cp932")]

    def _written(self, *words):
        """What a command prints and writes, for work that the module has no method for."""
        with TemporaryDirectory() as folder, redirect_stdout(StringIO()) as printed:
            out, options = Path(folder, "out"), ["--db", self.on._office.store.address, "--today", str(self.today)]
            app([*options, *words, "--out", str(out), "--json"], standalone_mode=False)
            return printed.getvalue(), out.read_bytes() if out.exists() else b""

    def _look(self):
        office = self.on._office
        self.say("todo", list(self.on.todo()))
        self.say("invoices", [[one["number"], one["open"], one["status"]] for one in self.on.invoices()])
        journal = self._written("yayoi")[1].decode("cp932")
        self.say("postings", sorted(line.split(",", 3)[3] for line in journal.splitlines()))
        self.say("receivables", list(reports.report(office, "receivables", until=self.today - days(9)).rows))


def _depth(rng):
    """How many records back a mishap reaches."""
    return rng.choice([1, 1, 2, 3, 12])


def _release(found):
    return {"software": ""} if "software" in found else {}


def _answered(request, rng):
    """The bank's result. Some debits fail for want of funds, and a few for good."""
    header, *lines, trailer, end = request.split(b"\r\n")[:-1]
    lines = [line[:111] + rng.choice(b"0" * 30 + b"11113").to_bytes() + line[112:] for line in lines]
    sums = ([int(line[80:90]) for line in lines if (line[111:112] == b"0") == paid] for paid in (True, False))
    totals = b"".join(b"%06d%012d" % (len(amounts), sum(amounts)) for amounts in sums)
    return b"".join(line + b"\r\n" for line in [header, *lines, trailer[:19] + totals + trailer[55:], end])


def first_difference(ours, theirs):
    """The first entry of two transcripts that differs, without the items that both have. None if they agree."""
    for one, other in zip(ours, theirs, strict=False):
        if one != other:
            if isinstance(one[2], list) and isinstance(other[2], list):
                return one[:2], [x for x in one[2] if x not in other[2]], [x for x in other[2] if x not in one[2]]
            return one, other
    return None if len(ours) == len(theirs) else (len(ours), len(theirs))
