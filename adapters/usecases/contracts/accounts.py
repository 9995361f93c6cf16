"""請求先: finding an account, and all that it owes and has paid across its contracts."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from adapters import views
from adapters.batching import batches
from adapters.store.collecting import letters, papers
from adapters.store.contracts.directory import find_accounts
from adapters.store.log import Log
from adapters.usecases.contracts import calls, deliveries
from adapters.usecases.office import Office
from adapters.views import Json
from adapters.views.reminders import letter
from domain.contract.aggregate import Contract
from domain.contract.timeline import Timeline
from domain.events import Event
from domain.problems import NotFound
from domain.records.accounts import Payer, payer_on
from domain.records.consequences import CreditMoved
from domain.records.payments import PaymentReceived, PaymentReturned, Refunded, WrittenOff
from projections.invoicing.addressing import addressed_on
from projections.receivables.account import Account
from projections.receivables.standing import overdue, standings
from projections.statement import replay

_MONEY = PaymentReceived | PaymentReturned | Refunded | WrittenOff | CreditMoved


class _Member(NamedTuple):
    """A contract that is, was or will be the account's."""

    contract: Contract
    timeline: Timeline
    money: Account

    def shows(self, account: str, day: date, today: date) -> bool:
        """Tells whether the account has what is dated on that day.

        A contract brings along its days as its own account.
        """
        then = self.timeline.account_on(day)
        return account == (self.timeline.account_on(today) if then == self.contract.id else then)


def search(office: Office, words: str = "", *, offset: int = 0, limit: int | None = 50) -> tuple[list[Json], int]:
    """Returns a page of accounts, by their own details or their contracts', and how many match."""
    with office.store.reading() as log:
        found, page = find_accounts(log, words), list[Json]()
        for some in batches(found[offset:][:limit]):
            payers = log.payers(some)
            page += [_summary(one, payers.get(one, ()), _members(log, one), office.today) for one in some]
    return page, len(found)


def view(office: Office, account: str) -> Json:
    """Returns all that an account's page shows.

    What another payer was billed stays that payer's. `earlier` is how much of that its contracts still owe.
    """
    today = office.today
    with office.store.reading() as log:
        records, members = log.payers([account]).get(account, []), _members(log, account)
        coverings = log.coverings(account)
        joined = [one.contract.id for one in members if one.timeline.account_on(today) == account]
        sent = letters.of_accounts(log, {account, *joined}, papers.void_letters(log, today))
        notes = [event for name in dict.fromkeys([account, *joined]) for event in calls.standing(log, name)]
        delivered = deliveries.of_account(log, account, [one.contract for one in members], today)
    if not (records or members or notes):
        raise NotFound.because(f"there is no account {account}", f"請求先 {account} はありません", field="account")
    invoices = [invoice for member in members for invoice in _open_invoices(account, member, today)]
    money = [record for member in members for record in _money(account, member, today)]
    for member in members:
        notes += [event for event, one in calls.promises(member.contract) if member.shows(account, one.date, today)]
    return _summary(account, records, members, today) | {
        "open_invoices": sorted(invoices, key=lambda one: (one["due"] or "", one["number"])),
        "payments": sorted(money, key=lambda one: (one["date"], one["contract"])),
        "coverings": [views.covering(covering) for covering in coverings],
        "letters": [letter(one) for one in sorted(sent, key=lambda one: one.date)],
        "deliveries": delivered,
        "notes": calls.shown(notes),
        "position": log.position,
    }


def history(office: Office, account: str) -> list[Event]:
    """Returns its `account` records, in the order in which they were recorded."""
    with office.store.reading() as log:
        return log.account_events(account, Payer)


def _members(log: Log, account: str) -> list[_Member]:
    """Returns its contracts, earliest first."""
    reference, members = log.reference(), []
    for contract in log.contracts(sorted(log.linked("account", [account]))):
        statement = replay(contract, reference)
        if statement.timeline:
            members.append(_Member(contract, statement.timeline, statement.account))
    return sorted(members, key=lambda member: member.timeline.application.date)


def _summary(account: str, records: Sequence[Payer], members: Sequence[_Member], today: date) -> Json:
    contracts = [_contract(account, member, today) for member in members]
    payer = payer_on(records, today)
    return {
        **views.account(account, payer),
        **({"name": contracts[-1]["customer"]} if contracts and not payer else {}),
        "contracts": contracts,
        **{figure: sum(contract[figure] for contract in contracts) for figure in ("balance", "overdue", "earlier")},
    }


def _contract(account: str, member: _Member, today: date) -> Json:
    _, timeline, money = member
    current = timeline.account_on(today) == account
    owed = sum(debt.open for debt in money.open_debts if member.shows(account, debt.date, today))
    return {
        "contract": member.contract.id,
        "customer": timeline.customer_on(today),
        "site": timeline.application.site,
        "supplier": timeline.edition.supplier,
        "starts": timeline.application.date.isoformat(),
        "ends": timeline.ending.date.isoformat() if timeline.ending else None,
        "current": current,
        "account": timeline.account_on(today),
        "cut_off": timeline.cut_off_since and timeline.cut_off_since.isoformat(),
        "balance": owed - (money.credit if current else 0),
        "overdue": sum(debt.open for debt in overdue(money, today) if member.shows(account, debt.date, today)),
        "earlier": sum(debt.open for debt in money.open_debts) - owed if current else 0,
    }


def _open_invoices(account: str, member: _Member, today: date) -> Iterator[Json]:
    documents = {invoice.number: invoice for invoice in member.money.invoices}
    for number, standing in standings(member.money, today).items():
        if standing.open and member.shows(account, addressed_on(documents[number], documents), today):
            yield views.document(documents[number]) | standing._asdict()


def _money(account: str, member: _Member, today: date) -> Iterator[Json]:
    """Gives the account's payments and moves of credit.

    A record goes with the invoice or bill that it names, and otherwise with its own day.
    """
    documents = {invoice.number: invoice for invoice in member.money.invoices}
    for record in member.contract.facts():
        if isinstance(record, _MONEY):
            named = documents.get(getattr(record, "invoice", None) or "")
            day = addressed_on(named, documents) if named else getattr(record, "bill", None) or record.date
            if member.shows(account, day, today):
                yield views.record(record)
