"""A successor for the same customer keeps the account and the mandate."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from domain.contract import mandates
from domain.contract.facts import Facts
from domain.contract.timeline import Timeline
from domain.records.banking import AccountDetails
from domain.records.consequences import PayerFollowed
from domain.site.tenancy import Tenancy
from domain.text import same_name


def payer_consequences(site: Sequence[Tenancy]) -> Iterator[PayerFollowed]:
    earlier: dict[str | None, Timeline] = {}
    for contract, timeline in site:
        application = timeline.application
        before = earlier.get(application.replaces)
        if before and same_name(before.customer_on(application.date), application.customer):
            yield (followed := _followed(before, timeline))
            timeline = replace(timeline, facts=Facts([*timeline.facts, followed]))
        earlier[contract.id] = timeline


def _followed(before: Timeline, after: Timeline) -> PayerFollowed:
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
