"""A successor for the same customer keeps the account and the mandate, and the duties that outlast a contract."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from domain.contract import mandates
from domain.contract.change import sequel_of
from domain.contract.facts import Facts
from domain.contract.timeline import Timeline
from domain.months import DAY, months_later
from domain.records.agreement import NameChanged
from domain.records.banking import AccountDetails
from domain.records.base import Fact
from domain.records.consequences import PayerFollowed, SuccessorMade, TermsFollowed
from domain.records.payments import Waived
from domain.reference import Reference
from domain.site.tenancy import Tenancy
from domain.text import same_name


def customer_consequences(site: Sequence[Tenancy], reference: Reference) -> Iterator[Fact]:
    earlier: dict[str | None, Timeline] = {}
    for contract, timeline in site:
        if before := earlier.get(timeline.application.replaces):
            same, foreseen = _same_customer(before, timeline), before.ending and before.ending.successor
            kept: list[Fact] = [_payer(before, timeline)] if same else []
            if same or foreseen:
                made = [*_made(before, timeline, reference)]
                kept += _duties(replace(before, facts=Facts([*before.facts, *made])), timeline)
                yield from (*made, *kept)
            timeline = replace(timeline, facts=Facts([*timeline.facts, *kept]))
        earlier[contract.id] = timeline


def _same_customer(before: Timeline, after: Timeline) -> bool:
    """Tells whether two contracts have the same customer.

    A new name that is learnt late may be on either contract, or on both.
    """
    day = after.application.date
    held = [
        before.application.customer,
        *(change.customer for change in before.facts.of(NameChanged) if change.date <= day),
    ]
    return any(same_name(old, new) for old in held for new in (after.application.customer, after.customer_on(day)))


def _made(before: Timeline, after: Timeline, reference: Reference) -> Iterator[SuccessorMade]:
    """Gives the record of a successor that differs from the cancellation's forecast.

    After a break in supply, a successor counts only if the cancellation foresaw one.
    """
    ending, new = before.ending, after.application
    if not (ending and before.terms) or (new.date > ending.date + DAY and not ending.successor):
        return
    kind, successor = sequel_of(before, new, reference)
    if successor and (kind, successor) != (ending.after, ending.successor):
        old = before.application.contract
        yield SuccessorMade(contract=old, date=ending.date, other=new.contract, after=kind, successor=successor)


def _duties(before: Timeline, after: Timeline) -> Iterator[TermsFollowed]:
    """Gives the duties that follow the customer, where supply goes on without a break from the same supplier."""
    ending, application = before.ending, after.application
    if (
        not ending
        or not before.terms
        or application.date > ending.date + DAY
        or before.edition.supplier != after.edition.supplier
    ):
        return
    last, same = before.terms[-1], application.tariff == before.application.tariff
    in_season = {peak.record.date: peak.record.flow for peak in reversed(last.peaks) if peak.in_season}
    waived = any(waiver.kind == "overage" and waiver.date in in_season for waiver in before.facts.of(Waived))
    repaid = (before.sequel or ending).after == "gas_ends" and not last.complete
    since = before.negotiated_since
    duties = {
        "floor": same and last.binding_floor,
        "negotiated_since": same and since and application.date < months_later(since, 12) and since,
        "waived_peak": same
        and waived
        and last.edition.overage
        and last.edition.overage.due_at_once_after_waiver
        and max(in_season.values()),
        "mains_works": not repaid
        and [work for work in before.mains_works() if application.date < months_later(work.date, 12)],
    }
    if standing := {name: value for name, value in duties.items() if value}:
        about = {"contract": application.contract, "date": application.date, "previous": before.application.contract}
        yield TermsFollowed.model_validate(about | standing)


def _payer(before: Timeline, after: Timeline) -> PayerFollowed:
    day, facts = after.application.date, before.facts
    kept = {"contract": after.application.contract, "date": day, "previous": before.application.contract}
    followed = PayerFollowed.model_validate(kept | {"account": before.account_on(day), "method": before.method_on(day)})
    accounts = mandates.accounts_on(facts, day)
    if len(accounts) != 1 or before.edition.supplier != after.edition.supplier:
        return followed
    (account,) = accounts
    if mandates.lasting_failure(facts, account) or before.customer_on(account.date) != before.customer_on(day):
        return followed
    mandate = {
        "mandate": AccountDetails.model_validate(account.model_dump(include=set(AccountDetails.model_fields))),
        "customer_number": mandates.customer_number(account).zfill(20),
        "debited": mandates.last_known_to_the_bank(facts) == account.account,
    }
    return followed.model_copy(update=mandate)
