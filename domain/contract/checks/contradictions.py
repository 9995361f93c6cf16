"""Finds facts that cannot all be true. They are refused, whichever is recorded first."""

from collections.abc import Callable, Hashable, Iterator
from datetime import date

from domain.contract.facts import Facts
from domain.contract.takeover import takeover_problems
from domain.contract.terms import QUANTITIES, Term
from domain.months import Month, cycle_named, month_of, month_text
from domain.problems import Problem, problem
from domain.records import agreement, payments, supply, takeover
from domain.records.agreement import Applied, Ending
from domain.records.base import Fact
from domain.records.consequences import Consequence
from domain.tariffs.edition import Edition
from domain.tariffs.prices import Plan

DETAILS = ("phone", "meter", "meter_expiry", "route", "route_order")
_ONCE: dict[type[Fact], Callable[..., Hashable]] = {
    takeover.TakenOver: lambda record: None,
    takeover.OldReading: lambda record: cycle_named(record.month, record.date),
    agreement.SetDiscountEnded: lambda record: None,
    agreement.AddOnEnded: lambda record: None,
    agreement.Amended: lambda record: record.date,
    agreement.NameChanged: lambda record: record.date,
    agreement.AddressChanged: lambda record: record.date,
    agreement.AccountChanged: lambda record: record.date,
    agreement.DiscountsChanged: lambda record: record.date,
    supply.Curtailed: lambda record: record.date if record.ordered else id(record),
    payments.SettlementAgreed: lambda record: (record.date, record.kind),
}
"""Records of which two with the same key would leave it to their order which one holds."""


def plan_of(edition: Edition, application: Applied) -> Plan | None:
    return edition.price.plan(application.plan)


def application_problems(application: Applied, edition: Edition) -> Iterator[Problem]:
    """Fields that its tariff needs and lacks, or has no use for."""
    tariff = application.tariff
    for field in edition.required_fields:
        if getattr(application, field) is None:
            yield problem(application, f"is required for {tariff}", f"{tariff} では必須の項目です", field=field)
    for field in sorted(application.model_fields_set - edition.application_fields - {"type"}):
        if getattr(application, field) != Applied.model_fields[field].default:
            yield problem(application, f"does not apply to {tariff}", f"{tariff} では使えない項目です", field=field)
    if edition.price.plans and application.plan and application.plan not in edition.price.plans:
        plans = ", ".join(edition.price.plans)
        en, ja = f"{application.plan} is none of {plans}", f"{application.plan} は {plans} のどれでもありません"
        yield problem(application, en, ja, field="plan", clause=edition.price.plan_clause)
    yield from _unknown_discounts(application, edition)


def _unknown_discounts(record: Applied | agreement.DiscountsChanged, edition: Edition) -> Iterator[Problem]:
    for name in record.discounts if edition.options else ():
        if name not in edition.options:
            options = ", ".join(edition.options)
            en, ja = f"{name} is none of {options}", f"{name} は {options} のどれでもありません"
            yield problem(record, en, ja, field="discounts")


def record_problems(
    application: Applied, facts: Facts, ending: Ending | None, edition_on: Callable[[date], Edition]
) -> Iterator[Problem]:
    """Records outside the contract's life, foreign to its tariff, or given twice."""
    yield from takeover_problems(application, facts)
    for promise in facts.of(payments.PaymentPromised):
        if promise.until < promise.date:
            yield problem(promise, "is before the day of the promise", "約束を受けた日より前です", field="until")
    for group in facts.groups():
        kind = type(group[0])
        if kind.during_supply:
            if group[0].date < application.date:
                yield from (_too_early(record, application) for record in group if record.date < application.date)
            if ending and group[-1].date > ending.date:
                yield from (after_the_end(record, ending) for record in group if record.date > ending.date)
        if kind is payments.PaymentReceived:
            first = min([application.date, *(charged.date for charged in facts.of(payments.Charged))])
            yield from (_too_early(record, application) for record in group if record.date < first)
        elif kind is not supply.MeterRead and not issubclass(kind, Consequence):
            for record in group:
                yield from _misfits(record, application, edition_on(record.date))
        if key := _ONCE.get(kind):
            seen: dict[Hashable, Fact] = {}
            for record in group:
                if (earlier := seen.setdefault(key(record), record)) is not record:
                    en = f"is already recorded, dated {earlier.date}; void that record first"
                    yield problem(record, en, f"{earlier.date} 付で記録済みです。先に取り消してください", earlier)


def after_the_end(record: Fact, ending: Ending) -> Problem:
    en = f"{record.type} of {record.date} would come after the cancellation on {ending.date}"
    ja = f"{record.date} の {record.type} が解約 (cancelled) の日 {ending.date} より後になります"
    return problem(record, en, ja, ending, field="date")


def ending_problems(ending: Ending, edition: Edition, terms: list[Term], *, ended: bool) -> Iterator[Problem]:
    if ending.reason == "expiry" and not _on_a_terms_last_day(ending.date, terms, ended=ended):
        end = f" ({month_text(terms[-1].end_month)})" if terms else ""
        en = f"expiry is only for a term's last day, the regular reading of its last month{end}"
        yield problem(ending, en, f"expiry は契約終了月{end}の定例検針日にだけ使えます", field="reason")
    if not edition.term:
        return
    needed = {"same_tariff": "max_flow", "other_tariff": "monthly_basic"}.get(ending.after)
    if needed and ending.reason != "expiry" and getattr(ending.successor, needed, None) is None:
        en = f"after {ending.after} needs a successor with monthly_usage and {needed}"
        ja = f"after が {ending.after} のときは successor に monthly_usage と {needed} が必要です"
        yield problem(ending, en, ja, field="successor")
    if ending.successor and not needed:
        en, ja = "needs after to be same_tariff or other_tariff", "after を same_tariff か other_tariff にしてください"
        yield problem(ending, en, ja, field="successor")


def _on_a_terms_last_day(day: date, terms: list[Term], *, ended: bool) -> bool:
    if not terms:
        return False
    last = terms[-1]
    if ended:
        return last.complete and last.periods[-1].closed == day
    months: Month = month_of(day) - last.end_month
    return months % 12 == 0 and months >= (12 if last.complete else 0)


def _too_early(record: Fact, application: Applied) -> Problem:
    en = f"{record.date} is before the start of supply, {application.date}"
    return problem(record, en, f"{record.date} は供給開始日 {application.date} より前です", application, field="date")


def _misfits(record: Fact, application: Applied, edition: Edition) -> Iterator[Problem]:
    if not has_a_rule(record, application, edition):
        name = f"{record.type} ({record.kind})" if isinstance(record, payments.Charged) else record.type
        under = " ".join(filter(None, [application.tariff, application.plan]))
        yield problem(
            record,
            f"{name} does not apply to this {under} contract",
            f"{name} は、この契約の約款やプランでは使えません",
        )
    match record:
        case supply.SupplySuspended() if record.resumed < record.date:
            yield problem(record, "lies before the day supply stopped", "供給中止日より前です", field="resumed")
        case agreement.Amended() if all(getattr(record, field) is None for field in QUANTITIES):
            yield problem(record, "changes no quantity", "変更する契約量がありません", field="max_flow")
        case agreement.NewQuantities():
            en, ja = f"does not apply to {application.tariff}", f"{application.tariff} では使えない項目です"
            for field in ("take_or_pay", "day_volume", "night_volume"):
                if getattr(record, field) is not None and field not in edition.required_fields:
                    yield problem(record, en, ja, field=field)
        case agreement.DiscountsChanged():
            yield from _unknown_discounts(record, edition)
        case agreement.DetailsChanged() if all(getattr(record, field) is None for field in DETAILS):
            yield problem(record, "changes nothing", "変更する項目がありません", field="phone")


def has_a_rule(record: Fact, application: Applied, edition: Edition) -> object:
    """Returns something true if the contract's tariff and plan have a rule for such a record."""
    plan = plan_of(edition, application)
    match record:
        case supply.PeakRecorded() | agreement.NewQuantities():
            return edition.term
        case supply.Curtailed():
            return edition.curtailment
        case agreement.MainsLaid():
            return edition.mains_works
        case supply.SupplySuspended():
            return edition.suspension
        case agreement.SetDiscountEnded():
            return application.set_discount
        case agreement.DiscountsChanged():
            return edition.options
        case agreement.AddOnEnded():
            return plan and plan.add_on
        case agreement.ElectricityEnded():
            return plan and plan.with_electricity
        case payments.Charged(kind="slip_fee"):
            return edition.slip_fee
        case payments.Charged(kind="deposit" | "deposit_return"):
            return edition.deposit and plan and plan.deposit
    return True
