"""A successor for the same customer keeps the account and the mandate, and the duties that outlast a contract."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from domain.contract import mandates
from domain.contract.facts import Facts
from domain.contract.timeline import Timeline
from domain.months import DAY, months_later
from domain.records.banking import AccountDetails
from domain.records.base import Fact
from domain.records.consequences import PayerFollowed, TermsFollowed
from domain.records.payments import Waived
from domain.site.tenancy import Tenancy
from domain.text import same_name


def customer_consequences(site: Sequence[Tenancy]) -> Iterator[Fact]:
    earlier: dict[str | None, Timeline] = {}
    for contract, timeline in site:
        application = timeline.application
        before = earlier.get(application.replaces)
        if before and same_name(before.customer_on(application.date), application.customer):
            kept = [_payer(before, timeline), *_duties(before, timeline)]
            yield from kept
            timeline = replace(timeline, facts=Facts([*timeline.facts, *kept]))
        earlier[contract.id] = timeline


def _duties(before: Timeline, after: Timeline) -> Iterator[TermsFollowed]:
    """Only where supply goes on without a break, from the same supplier."""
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
    repaid = ending.after == "gas_ends" and not last.complete
    duties = {
        "floor": same and last.complete and last.binding_floor,
        "waived_peak": same
        and waived
        and last.edition.overage
        and last.edition.overage.due_at_once_after_waiver
        and max(in_season.values()),
        "mains_works": not repaid
        and [one for one in before.mains_works() if application.date < months_later(one.date, 12)],
    }
    if standing := {name: value for name, value in duties.items() if value}:
        about = {"contract": application.contract, "date": application.date, "previous": before.application.contract}
        yield TermsFollowed.model_validate(about | standing)


def _payer(before: Timeline, after: Timeline) -> PayerFollowed:
    day, facts = after.application.date, before.facts
    kept = {"contract": after.application.contract, "date": day, "previous": before.application.contract}
    followed = PayerFollowed.model_validate(kept | {"account": before.account_on(day)})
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
