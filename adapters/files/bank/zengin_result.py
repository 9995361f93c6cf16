"""Reading the bank's result: the request sent back, with a code on each line and totals in the trailer."""

from dataclasses import dataclass, field
from typing import NamedTuple

from adapters.files.bank import zengin
from adapters.files.bank.fixed_width import Fields, bank_text, in_order
from domain.problems import Place, Problem
from domain.records.banking import DebitRequested, Failure

_NOT_YET = "N"
"""A collection agent's code: the customer's bank has not answered."""


class Debit(NamedTuple):
    """What a line of a result has in common with its request. The day has no year."""

    collector: str
    day: str
    bank_code: str
    branch_code: str
    account_type: str
    account_number: str
    customer_number: str
    amount: int

    @classmethod
    def of(cls, request: DebitRequested) -> "Debit":
        bank, branch, kind, number = request.account
        account = (bank, branch, zengin.ACCOUNT_TYPES[kind], number)
        return cls(request.collector_code, f"{request.date:%m%d}", *account, request.customer_number, request.amount)


@dataclass(frozen=True, slots=True)
class Answer:
    place: Place
    debit: Debit
    failure: Failure | None


@dataclass(slots=True)
class Group:
    """One collector's result for one day."""

    place: Place
    collector: str
    day: str
    answers: list[Answer] = field(default_factory=list)
    unanswered: list[Debit] = field(default_factory=list)
    odd: list[Problem] = field(default_factory=list)
    """Lines whose result code is unknown. They are among the `unanswered`."""
    unlisted: tuple[int, int] = (0, 0)
    """The count and sum of debits that the trailer counts and no line shows: a result may list only failures."""


def parse_result(content: bytes, name: str) -> list[Group]:
    groups = list[Group]()
    for place, record in in_order(bank_text(content, name), name, zengin.WIDTH):
        if record[0] == "1":
            groups.append(_header(Fields(zengin.HEADER, record, place)))
        elif record[0] == "2":
            _add_line(groups[-1], Fields(zengin.DATA, record, place))
        elif record[0] == "8":
            _check_totals(Fields(zengin.TRAILER, record, place), groups[-1])
    return groups


def _header(fields: Fields) -> Group:
    if (kind := fields.digits("kind")) != zengin.DIRECT_DEBIT:
        raise fields.refusal(
            "kind", f"is {kind}, not 91 (direct debit)", f"種別コードが 91（口座振替）ではなく {kind} です"
        )
    return Group(fields.place, fields.digits("collector"), fields.digits("day"))


def _add_line(group: Group, fields: Fields) -> None:
    bank, branch, kind, number = map(fields.digits, ("bank_code", "branch_code", "account_type", "account_number"))
    customer = fields.text["customer_number"].strip().upper().zfill(zengin.DATA["customer_number"])
    debit = Debit(group.collector, group.day, bank, branch, kind, number, customer, int(fields.digits("amount")))
    if (code := fields.text["result"]) in zengin.RESULTS:
        group.answers.append(Answer(fields.place, debit, zengin.RESULTS[code]))
        return
    group.unanswered.append(debit)
    if code != _NOT_YET:
        group.odd += fields.refusal(
            "result", f"{code!r} is no known result code", f"{code!r} という振替結果コードはありません"
        ).problems


def _check_totals(trailer: Fields, group: Group) -> None:
    collected = [answer.debit.amount for answer in group.answers if not answer.failure]
    failed = [answer.debit.amount for answer in group.answers if answer.failure]
    listed = [*collected, *failed, *(debit.amount for debit in group.unanswered)]
    stated = {name: int(trailer.digits(name)) for name in zengin.TRAILER if name.endswith(("count", "amount"))}
    subtotals = any(total for name, total in stated.items() if "_" in name)
    # Its lines alone would say that everybody paid.
    if not subtotals and stated["count"] and len(collected) == len(listed) and listed:
        raise trailer.refusal(
            None,
            "this is a request, not the bank's result: its collected and failed totals are zero",
            "振替結果ではなく依頼ファイルです（振替済と振替不能の件数がどちらも 0 です）",
        )
    if not collected and stated["count"] > len(listed) and (subtotals or listed):
        group.unlisted = stated["count"] - len(listed), stated["amount"] - sum(listed)
    count, amount = group.unlisted
    expected = {"count": len(listed) + count, "amount": sum(listed) + amount}
    if subtotals and not group.unanswered:  # Agents differ on where they count those.
        expected |= {"collected_count": len(collected) + count, "collected_amount": sum(collected) + amount}
        expected |= {"failed_count": len(failed), "failed_amount": sum(failed)}
    for name, total in expected.items():
        if stated[name] != total:
            en = f"the trailer says {stated[name]:,}, but the lines make {total:,}"
            raise trailer.refusal(name, en, f"トレーラーは {stated[name]:,} ですが、明細の合計は {total:,} です")
