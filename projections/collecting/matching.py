"""入金消込: which invoices a credit pays. It decides only where the evidence leaves one account and one set."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple
from unicodedata import normalize

from domain.money import Yen
from domain.payer_names import PayerName, payer_name
from domain.records.transfers import TransferReceived

MOST_COMBINED = 14
"""Of an account with more open invoices, a credit is tried against each one, and against all together."""
MOST_CANDIDATES = 10


@dataclass(slots=True, eq=False)
class OpenInvoice:
    number: str
    contract: str
    account: str
    customer: str
    date: date
    open: Yen


class Part(NamedTuple):
    invoice: OpenInvoice
    amount: Yen
    fee: Yen = 0


class Matcher:
    """`names` and `virtual` are those of every account, for a namesake that owes nothing is a namesake still."""

    def __init__(
        self,
        invoices: Iterable[OpenInvoice],
        names: Iterable[tuple[str, str]],
        virtual: Iterable[tuple[str, str]],
        fee_limit: Yen,
    ) -> None:
        self.fee_limit = fee_limit
        self._of_account, self._of_serial = (
            defaultdict[str, list[OpenInvoice]](list),
            defaultdict[str, list[OpenInvoice]](list),
        )
        self._of_amount = defaultdict[Yen, list[OpenInvoice]](list)
        self._names, self._virtual = (
            defaultdict[str, list[tuple[PayerName, str]]](list),
            defaultdict[str, set[str]](set),
        )
        for one in sorted(invoices, key=lambda one: (one.date, one.number)):
            self._of_account[one.account].append(one)
            self._of_serial[one.number.rpartition("-")[2]].append(one)
            self._of_amount[one.open].append(one)
        for account, written in names:
            if (name := payer_name(written)).name:
                self._names[name.name].append((name, account))
        for account, code in virtual:
            self._virtual[_letters(code).lstrip("0")].add(account)

    def match(self, credit: TransferReceived) -> list[Part]:
        """Nothing if it is in doubt. What it matches is no longer open."""
        parts = self._decide(credit)
        for part in parts:
            part.invoice.open -= part.amount
        return parts

    def candidates(self, credit: TransferReceived) -> list[OpenInvoice]:
        """Best first."""
        quoted, accounts = self._quoted(credit), self._named(credit) | self._virtually(credit)
        theirs = [one for account in sorted(accounts) for one in self._of_account[account]]
        alike = self._of_amount.get(credit.amount, [])[:MOST_CANDIDATES]
        found = [one for one in dict.fromkeys([*quoted, *theirs, *alike]) if one.open]
        found.sort(key=lambda one: (one not in quoted, one.account not in accounts, abs(one.open - credit.amount)))
        return found[:MOST_CANDIDATES]

    def _decide(self, credit: TransferReceived) -> list[Part]:
        quoted, named, virtual = self._quoted(credit), self._named(credit), self._virtually(credit)
        evidence = [found for found in ({one.account for one in quoted}, virtual, named) if found]
        accounts = set.intersection(*evidence) if evidence else set()
        if len(accounts) != 1 or any(one.account not in accounts for one in quoted):
            return []
        invoices = [one for one in self._of_account[accounts.pop()] if one.open and one.date <= credit.date]
        for slack in dict.fromkeys((0, self.fee_limit)):
            if fitting := _sets(invoices, quoted, credit.amount, slack):
                return share_out(credit.amount, fitting[0], self.fee_limit) if len(fitting) == 1 else []
        # A name needs its exact amount. A number or a virtual account can carry a part payment.
        only = quoted or (invoices if virtual else [])
        return share_out(credit.amount, only, 0) if len(only) == 1 and credit.amount < only[0].open else []

    def _quoted(self, credit: TransferReceived) -> list[OpenInvoice]:
        """Banks drop or change hyphens, so only a number's letters and digits count."""
        written = normalize("NFKC", f"{credit.payer or ''} {credit.text or ''}")
        found = (one for serial in re.findall("[0-9]{6,}", written) for one in self._of_serial.get(serial, ()))
        return [one for one in dict.fromkeys(found) if one.open and _letters(one.number) in _letters(written)]

    def _named(self, credit: TransferReceived) -> set[str]:
        """A payer may put a number before the name."""
        written = normalize("NFKC", credit.payer or "")
        for name in map(payer_name, dict.fromkeys([written, written.lstrip("0123456789 -")])):
            if found := {account for known, account in self._names.get(name.name, ()) if known.may_be(name)}:
                return found
        return set()

    def _virtually(self, credit: TransferReceived) -> set[str]:
        return self._virtual.get(code, set()) if (code := _letters(credit.code or "").lstrip("0")) else set()


def share_out(
    amount: Yen, invoices: Sequence[OpenInvoice], fee_limit: Yen, stated: Mapping[str, Yen] | None = None
) -> list[Part]:
    """Each takes what is `stated` for it, or else what is open. The last takes the rest, and any fee."""
    parts = []
    for one in invoices[:-1]:
        parts.append(Part(one, min((stated or {}).get(one.number, one.open), amount)))
        amount -= parts[-1].amount
    short = invoices[-1].open - amount
    fee = short if amount and 0 < short <= fee_limit else 0
    return [part for part in (*parts, Part(invoices[-1], amount + fee, fee)) if part.amount]


def _sets(invoices: list[OpenInvoice], among: list[OpenInvoice], amount: Yen, slack: Yen) -> list[list[OpenInvoice]]:
    """Those that include `among`, and come to the amount or at most `slack` more."""
    if among and amount <= sum(one.open for one in among) <= amount + slack:
        return [among]
    others, sets = [one for one in invoices if one not in among], [(sum(one.open for one in among), among)]
    if len(others) > MOST_COMBINED:
        sets += [
            (sets[0][0] + sum(x.open for x in more), [*among, *more]) for more in (*([one] for one in others), others)
        ]
    else:
        for one in others:
            sets += [(total + one.open, [*some, one]) for total, some in sets if total < amount]
    return [some for total, some in sets if amount <= total <= amount + slack]


def _letters(text: str) -> str:
    return re.sub("[^A-Z0-9]", "", normalize("NFKC", text).upper())
