"""入金消込: which invoices a credit pays. It decides only where the evidence leaves one account and one set."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import combinations
from typing import Literal, NamedTuple
from unicodedata import normalize

from domain.money import Yen
from domain.payer_names import PayerName, payer_name
from domain.records.collecting.transfers import TransferReceived
from projections.doubted_payments import NEAR
from projections.receivables.demands import SHORTEST_QUOTED

MOST_COMBINED = 14
"""Of an account with more open invoices, a credit is tried against each one, and against all together."""
MOST_CANDIDATES = 10
BANK_FEES = frozenset({*range(55, 1101, 55), 145, 154, 160, 229, 484})
"""Most banks charge a multiple of 50 yen with tax. The others are those of banks on the internet."""
ROUND_SUM = 1000


@dataclass(slots=True, eq=False)
class OpenInvoice:
    number: str
    """For what a contract owes without an invoice, the contract's id."""
    contract: str
    account: str
    customer: str
    date: date
    open: Yen
    supplier: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class Booked:
    """Money that the books have in the bank already, and that no credit of a statement stands for yet."""

    kind: Literal["typed", "debits", "payout"]
    date: date
    amount: Yen
    contract: str | None = None
    accounts: frozenset[str] = frozenset()
    names: tuple[str, ...] = ()
    """Words by which the bank's statement would show a day's debits or a payout."""


class InvoicePayment(NamedTuple):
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
        *,
        booked: Iterable[Booked] = (),
        owners: Mapping[str, set[str]] | None = None,
        listed: Callable[[str], Collection[str]] = lambda _: (),
    ) -> None:
        """`owners` has each bank account's suppliers. `listed` gives the invoices of the letters that a text names."""
        self.fee_limit, self._owners, self._listed = fee_limit, owners or {}, listed
        self._booked = defaultdict[Yen, list[Booked]](list)
        for money in booked:
            self._booked[money.amount].append(money)
        self._of_account = defaultdict[str, list[OpenInvoice]](list)
        self._of_number = defaultdict[str, list[OpenInvoice]](list)
        self._names, self._virtual = (
            defaultdict[str, list[tuple[PayerName, str]]](list),
            defaultdict[str, set[str]](set),
        )
        for one in sorted(invoices, key=lambda one: (one.date, one.number)):
            self._of_account[one.account].append(one)
            self._of_number[letters_of(one.number)] += [one] * (one.number != one.contract)
        for account, written in names:
            if (name := payer_name(written)).name:
                self._names[name.name].append((name, account))
        for account, code in virtual:
            self._virtual[letters_of(code).lstrip("0")].add(account)

    def match(self, credit: TransferReceived) -> list[InvoicePayment]:
        """Returns the invoices that the credit pays, or nothing if that is in doubt.

        What it matches is no longer open.
        """
        parts = self._decide(credit)
        for part in parts:
            part.invoice.open -= part.amount
        return parts

    def tie(self, credit: TransferReceived) -> Booked | None:
        """Returns the money in the books that the credit surely is, which no other credit can then be."""
        accounts, written = self._accounts(credit), payer_name(f"{credit.payer or ''}{credit.text or ''}").name
        for one in self.look_alikes(credit):
            if one.kind == "typed":
                sure = len(accounts) == 1 and accounts <= one.accounts and one.date == credit.date
            else:
                named = any(payer_name(name).name in written for name in one.names)
                sure = not accounts and (named or (one.kind == "payout" and one.date == credit.date))
            if sure and one.amount == credit.amount:
                self._booked[one.amount].remove(one)
                return one
        return None

    def was_tied(self, credit: TransferReceived) -> None:
        """Takes note of an earlier credit that was cleared as being in the books."""
        for one in self.look_alikes(credit)[:1]:
            self._booked[one.amount].remove(one)

    def look_alikes(self, credit: TransferReceived) -> list[Booked]:
        """Returns the recorded payments that the credit may be, best first.

        A payment may have been typed with its fee in it.
        """
        accounts = self._accounts(credit)
        same = [
            one
            for one in self._booked.get(credit.amount, ())
            if not (accounts and one.accounts) or accounts & one.accounts
        ]
        gross = [
            one for fee in BANK_FEES for one in self._booked.get(credit.amount + fee, ()) if accounts & one.accounts
        ]
        near = (one for one in (*same, *gross) if abs((one.date - credit.date).days) <= NEAR)
        return sorted(near, key=lambda one: (one.amount, abs(one.date - credit.date)))

    def candidates(self, credit: TransferReceived) -> list[OpenInvoice]:
        """Returns the invoices that the credit may pay, best first."""
        quoted, accounts, fitting = self._quoted(credit), self._accounts(credit), dict.fromkeys(self._fitting(credit))
        theirs = [invoice for account in sorted(accounts) for invoice in self._payable(credit, account)]
        found = [invoice for invoice in dict.fromkeys([*quoted, *theirs, *fitting]) if invoice.open]
        found.sort(
            key=lambda x: (
                x not in quoted,
                x.account not in accounts,
                0 if x in fitting else abs(x.open - credit.amount),
            )
        )
        return found[:MOST_CANDIDATES]

    def could_pay(self, credit: TransferReceived) -> list[OpenInvoice]:
        """Returns every debt that it may have paid, or at least half of."""
        accounts, fitting = self._accounts(credit), list(self._fitting(credit))
        theirs = [
            invoice for name in accounts for invoice in self._payable(credit, name) if credit.amount * 2 >= invoice.open
        ]
        explained = any(invoice.account in accounts for invoice in fitting)
        return [*self._quoted(credit), *theirs, *(() if explained else fitting)]

    def _fitting(self, credit: TransferReceived) -> Iterator[OpenInvoice]:
        """Gives the debts that come to its amount, alone or with others of their account, whoever owes them."""
        for fee in (0, *(fee for fee in sorted(BANK_FEES) if fee <= self.fee_limit)):
            for some in self._of_sum.get(credit.amount + fee, ()):
                if all(invoice.date <= credit.date and self._is_for(credit, invoice) for invoice in some):
                    yield from some

    @cached_property
    def _of_sum(self) -> dict[Yen, list[tuple[OpenInvoice, ...]]]:
        """An invoice with what it brought forward, and a letter, each ask for a run of an account's debts."""
        found = defaultdict(list)
        for debts in self._of_account.values():
            ends = [(0, len(debts)), *((at, at + 1) for at in range(len(debts)))]
            spans = combinations(range(len(debts) + 1), 2) if len(debts) <= MOST_COMBINED else ends
            sets = {tuple(debts[first:last]) for first, last in spans}
            sets.update(some for size in (2, 3) for some in combinations(debts, size) if len(debts) <= 5)
            for some in sorted(sets, key=lambda some: [invoice.number for invoice in some]):
                found[sum(invoice.open for invoice in some)].append(some)
        return dict(found)

    def _decide(self, credit: TransferReceived) -> list[InvoicePayment]:
        quoted, virtual = self._quoted(credit), self._virtually(credit)
        evidence = [found for found in ({invoice.account for invoice in quoted}, virtual, self._named(credit)) if found]
        accounts = set.intersection(*evidence) if evidence else set()
        if len(accounts) != 1 or any(
            invoice.account not in accounts or not self._is_for(credit, invoice) for invoice in quoted
        ):
            return []
        if any(accounts & one.accounts for one in self.look_alikes(credit)):
            return []
        invoices = [invoice for invoice in self._payable(credit, accounts.pop()) if invoice.date <= credit.date]
        if fitting := _sets(invoices, quoted, credit.amount, 0):
            return self._shared(credit, fitting[0], 0) if len(fitting) == 1 else []
        short = _sets(invoices, quoted, credit.amount, self.fee_limit) if self.fee_limit else []
        if short := [some for some in short if sum(invoice.open for invoice in some) - credit.amount in BANK_FEES]:
            # A round sum, or one that passes an older debt by, may just as well be a part payment.
            oldest = set(short[0]) == set(invoices[: len(short[0])]) and credit.amount % ROUND_SUM
            return self._shared(credit, short[0], self.fee_limit) if len(short) == 1 and (quoted or oldest) else []
        # A name needs its exact amount. A number or a virtual account can carry a part payment.
        only = quoted or (invoices if virtual else [])
        return share_out(credit.amount, only, 0) if len(only) == 1 and credit.amount < only[0].open else []

    def _shared(
        self, credit: TransferReceived, invoices: Sequence[OpenInvoice], fee_limit: Yen
    ) -> list[InvoicePayment]:
        """Returns the one way to share the credit among these invoices, if there is one.

        One credit cannot be in two suppliers' accounts.
        """
        banks = {into for into, owners in self._owners.items() for invoice in invoices if invoice.supplier in owners}
        return share_out(credit.amount, invoices, fee_limit) if len(banks) < 2 else []

    def _payable(self, credit: TransferReceived, account: str) -> list[OpenInvoice]:
        return [
            invoice for invoice in self._of_account.get(account, ()) if invoice.open and self._is_for(credit, invoice)
        ]

    def _is_for(self, credit: TransferReceived, invoice: OpenInvoice) -> bool:
        return invoice.supplier in self._owners.get(credit.into or "", [invoice.supplier])

    def _accounts(self, credit: TransferReceived) -> set[str]:
        return {invoice.account for invoice in self._quoted(credit)} | self._named(credit) | self._virtually(credit)

    def _quoted(self, credit: TransferReceived) -> list[OpenInvoice]:
        """Banks drop or change hyphens, so only a number's letters and digits count."""
        written = normalize("NFKC", f"{credit.payer or ''} {credit.text or ''}")
        named = []
        for number in (*_spans(written), *map(letters_of, self._listed(written))):
            # An old system's number of digits alone could as well be a customer's own, or a date.
            named += [
                invoice
                for invoice in self._of_number.get(number, ())
                if not number.isdigit() or invoice.open == credit.amount
            ]
        return [invoice for invoice in dict.fromkeys(named) if invoice.open]

    def _named(self, credit: TransferReceived) -> set[str]:
        """Returns the accounts that the payer's name may mean. A payer may put a number before the name."""
        written = normalize("NFKC", credit.payer or "")
        for name in map(payer_name, dict.fromkeys([written, written.lstrip("0123456789 -")])):
            if found := {account for known, account in self._names.get(name.name, ()) if known.may_be(name)}:
                return found
        return set()

    def _virtually(self, credit: TransferReceived) -> set[str]:
        return self._virtual.get(code, set()) if (code := letters_of(credit.code or "").lstrip("0")) else set()


def share_out(
    amount: Yen, invoices: Sequence[OpenInvoice], fee_limit: Yen, stated: Mapping[str, Yen] | None = None
) -> list[InvoicePayment]:
    """Shares a credit among invoices.

    Each takes what is `stated` for it, or else what is open. The last takes the rest, and any fee.
    """
    parts = []
    for invoice in invoices[:-1]:
        parts.append(InvoicePayment(invoice, min((stated or {}).get(invoice.number, invoice.open), amount)))
        amount -= parts[-1].amount
    short = invoices[-1].open - amount
    fee = short if amount and short <= fee_limit and short in BANK_FEES else 0
    return [part for part in (*parts, InvoicePayment(invoices[-1], amount + fee, fee)) if part.amount]


def _sets(invoices: list[OpenInvoice], among: list[OpenInvoice], amount: Yen, slack: Yen) -> list[list[OpenInvoice]]:
    """Returns the sets of invoices that include `among`, and come to the amount or at most `slack` more."""
    if among and amount <= sum(one.open for one in among) <= amount + slack:
        return [among]
    others, sets = [one for one in invoices if one not in among], [(sum(one.open for one in among), among)]
    if len(others) > MOST_COMBINED:
        sets += [
            (sets[0][0] + sum(x.open for x in more), [*among, *more]) for more in (*([one] for one in others), others)
        ]
    else:
        for invoice in others:
            sets += [(total + invoice.open, [*some, invoice]) for total, some in sets if total < amount]
    return [some for total, some in sets if amount <= total <= amount + slack]


def _spans(text: str) -> Iterator[str]:
    """Gives each stretch of its letters and whole runs of digits that is long enough to be an invoice's number."""
    parts = re.findall("[A-Z]|[0-9]+", text.upper())
    spans = ("".join(parts[first:last]) for first, last in combinations(range(len(parts) + 1), 2))
    return (span for span in spans if len(span) >= SHORTEST_QUOTED)


def letters_of(text: str) -> str:
    return re.sub("[^A-Z0-9]", "", normalize("NFKC", text).upper())
