"""One contract's overdue invoices, each with whom it is asked of and any reason to leave it alone."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from domain.money import Yen
from domain.records.billing.documents import EARLIER, Addressee
from domain.records.payments import PaymentPromised
from projections.invoicing.addressing import Payers, addressed_on, addressee, payer_of
from projections.receivables.account import Account
from projections.receivables.debts import Debt
from projections.receivables.standing import has_a_mandate, overdue
from projections.statement import Statement

Pause = Literal["promised", "awaits_credit_note", "likely_paid", "unprinted"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Arrear:
    contract: str
    key: str
    number: str | None
    site: str
    date: dt.date
    due: dt.date
    open: Yen
    account: str
    supplier: str
    name: str
    address: str | None
    supplied_since: dt.date | None
    """The last reconnection, or else the start. None where there is no supply to stop."""
    holder: Addressee
    """Who has the gas today, at the contract's own address."""
    debited: bool
    pause: Pause | None
    credit: str | None
    """A waiting credit that could pay it."""


def arrears(statement: Statement, payers: Payers, likely_paid: Mapping[str, str], today: dt.date) -> Iterator[Arrear]:
    """Gives the debts that are overdue. What awaits a debit is not overdue, and so is not among them."""
    if not (timeline := statement.timeline):
        return
    account, documents = statement.account, {one.number: one for one in statement.account.documents}
    in_force = {account.demands.first_number(one.number): one for one in documents.values() if not one.cancels}
    promised = any(one.date <= today <= one.until for one in timeline.facts.of(PaymentPromised))
    by_key: dict[str, list[Debt]] = defaultdict(list)
    for debt in overdue(account, today):
        by_key[debt.item if debt.item.startswith(EARLIER) else debt.number or debt.item].append(debt)
    for key, debts in by_key.items():
        document = in_force.get(key)
        number, day = (document.number, addressed_on(document, documents)) if document else (None, debts[0].date)
        to, payer = addressee(timeline, payers, day, today), payer_of(timeline, payers, day, today)
        credit = likely_paid.get(number or (key.startswith(EARLIER) and debts[0].number) or statement.contract)
        pauses: dict[Pause, bool] = {
            "promised": promised,
            "awaits_credit_note": _will_fall(account, key),
            "likely_paid": bool(credit),
            "unprinted": bool(document and not document.printable),
        }
        yield Arrear(
            contract=statement.contract,
            key=key,
            number=number or debts[0].number,
            site=to.site,
            date=document.date if document else day,
            due=min(map(account.payable, debts)),
            open=sum(debt.open for debt in debts),
            account=timeline.account_on(day),
            supplier=document.supplier if document else timeline.edition.supplier,
            name=payer.name if payer and payer.address and payer.address == to.address else to.name,
            address=to.address,
            supplied_since=None if timeline.ended or timeline.cut_off else timeline.supplied_since(dt.date.max),
            holder=addressee(timeline, {}, today, today),
            credit=credit,
            debited=bool(debts[0].number) and has_a_mandate(account, debts[0], today),
            pause=next((pause for pause, applies in pauses.items() if applies), None),
        )


def _will_fall(account: Account, number: str) -> bool:
    """Tells whether the facts leave less of it open than the documents do."""
    by_the_facts = sum(debt.open for debt in account.open_debts if debt.number == number)
    return by_the_facts < sum(debt.open for debt in account.books.debts_of(number))
