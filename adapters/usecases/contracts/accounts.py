"""請求先: finding an account, and all that it owes and has paid across its contracts."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from adapters import views
from adapters.batching import batches
from adapters.store import letters, papers
from adapters.store.directory import find_accounts
from adapters.store.log import Log
from adapters.usecases.contracts import calls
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


def search(office: Office, words: str = "", *, offset: int = 0, limit: int | None = 50) -> tuple[list[Json], int]:
    """A page of accounts, by their own details or their contracts', and how many match."""
    with office.store.reading() as log:
        found, page = find_accounts(log, words), list[Json]()
        for some in batches(found[offset:][:limit]):
            payers = log.payers(some)
            page += [_summary(one, payers.get(one, ()), _members(log, one), office.today) for one in some]
    return page, len(found)


def view(office: Office, account: str) -> Json:
    """Of a contract that changed its account, only what belongs to its days with this one."""
    today = office.today
    with office.store.reading() as log:
        records, members = log.payers([account]).get(account, []), _members(log, account)
        coverings = log.coverings(account)
        sent, notes = letters.of_accounts(log, [account], papers.void_letters(log, today)), calls.standing(log, account)
    if not (records or members or notes):
        raise NotFound.because(f"there is no account {account}", f"請求先 {account} はありません", field="account")
    invoices = [invoice for member in members for invoice in _open_invoices(account, member, today)]
    money = [record for member in members for record in _money(account, member)]
    for contract, timeline, _ in members:
        notes += [event for event, one in calls.promises(contract) if timeline.account_on(one.date) == account]
    return _summary(account, records, members, today) | {
        "open_invoices": sorted(invoices, key=lambda one: (one["due"] or "", one["number"])),
        "payments": sorted(money, key=lambda one: (one["date"], one["contract"])),
        "coverings": [views.covering(one) for one in coverings],
        "letters": [letter(one) for one in sent],
        "notes": calls.shown(notes),
        "position": log.position,
    }


def history(office: Office, account: str) -> list[Event]:
    """Its `account` records, in the order in which they were recorded."""
    with office.store.reading() as log:
        return log.account_events(account, Payer)


def _members(log: Log, account: str) -> list[_Member]:
    """Earliest first."""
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
        **{figure: sum(one[figure] for one in contracts) for figure in ("balance", "overdue")},
    }


def _contract(account: str, member: _Member, today: date) -> Json:
    _, timeline, money = member
    current = timeline.account_on(today) == account
    owed = sum(debt.open for debt in money.open_debts if timeline.account_on(debt.date) == account)
    return {
        "contract": member.contract.id,
        "customer": timeline.customer_on(today),
        "site": timeline.application.site,
        "supplier": timeline.edition.supplier,
        "starts": timeline.application.date.isoformat(),
        "ends": timeline.ending.date.isoformat() if timeline.ending else None,
        "current": current,
        "account": timeline.account_on(today),
        "balance": owed - (money.credit if current else 0),
        "overdue": sum(debt.open for debt in overdue(money, today) if timeline.account_on(debt.date) == account),
    }


def _open_invoices(account: str, member: _Member, today: date) -> Iterator[Json]:
    documents = {one.number: one for one in member.contract.documents()}
    for number, standing in standings(member.money, today).items():
        if standing.open and member.timeline.account_on(addressed_on(documents[number], documents)) == account:
            yield views.document(documents[number]) | standing._asdict()


def _money(account: str, member: _Member) -> Iterator[Json]:
    """A record goes with the invoice or bill that it names, and otherwise with its own day."""
    documents = {one.number: one for one in member.contract.documents()}
    for record in member.contract.facts():
        if isinstance(record, _MONEY):
            named = documents.get(getattr(record, "invoice", None) or "")
            day = addressed_on(named, documents) if named else getattr(record, "bill", None) or record.date
            if member.timeline.account_on(day) == account:
                yield views.record(record)
