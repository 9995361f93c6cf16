"""精算書: where a contract that has ended stands, by its statement and its one account."""

from dataclasses import dataclass

from domain.contract.timeline import Timeline
from domain.money import Yen
from domain.problems import Problem, Refused
from domain.records.agreement import Ending
from domain.text import Text
from projections.results import Bill, Charge
from projections.statement import AWAITS_FINAL_READING, Statement

_NO_SETTLEMENTS = ("add_on", "late_interest", "late_surcharge", "one_off", "slip_fee", "deposit", "deposit_return")
_NOT_ENDED = Text("a closing statement is for a contract that has ended", "精算書は終了した契約について作成します")


@dataclass(frozen=True, slots=True)
class Closing:
    statement: Statement
    timeline: Timeline
    ending: Ending

    @property
    def last_bill(self) -> Bill | None:
        """None if it is blocked, or another system made it."""
        return self.statement.bill_on(self.timeline.periods[-1].closed) if self.timeline.periods else None

    @property
    def settlements(self) -> list[Charge]:
        return [charge for charge in self.statement.charges if charge.kind not in _NO_SETTLEMENTS]

    @property
    def unsettled(self) -> list[Charge]:
        """The charges that are still to be agreed, and so are in no balance yet."""
        return [charge for charge in self.statement.charges if charge.status not in ("due", "waived")]

    @property
    def invoiced(self) -> Yen:
        return sum(debt.open for debt in self.statement.account.open_debts if debt.asked)

    @property
    def uninvoiced(self) -> Yen:
        return sum(debt.open for debt in self.statement.account.open_debts if not debt.asked)

    @property
    def to_credit(self) -> Yen:
        """What documents are still to give back. The balance already allows for it."""
        account = self.statement.account
        billed, owed = account.books.billed, {item: one.amount for item, one in account.owed().items()}
        items = owed.keys() if self.statement.blocked else {*owed, *billed}
        return sum(max(billed.get(item, 0) - owed.get(item, 0), 0) for item in items)

    @property
    def deposit(self) -> Yen:
        return self._owed("deposit")

    @property
    def deposit_returned(self) -> Yen:
        return -self._owed("deposit_return")

    @property
    def deposit_unpaid(self) -> Yen:
        return sum(debt.open for debt in self.statement.account.open_debts if debt.kind == "deposit")

    def billed(self, subject: Bill | Charge) -> Yen:
        return self.statement.account.books.billed.get(subject.item, 0)

    def _owed(self, kind: str) -> Yen:
        return sum(charge.owed for charge in self.statement.charges if charge.kind == kind)


def closing_of(statement: Statement) -> Closing:
    timeline = statement.timeline
    if timeline and timeline.ending and timeline.ended:
        return Closing(statement, timeline, timeline.ending)
    if not timeline and statement.blocked:
        raise Refused(Problem(statement.blocked[0].reason, contract=statement.contract))
    reason = AWAITS_FINAL_READING if timeline and timeline.ending else _NOT_ENDED
    raise Refused(Problem(reason, contract=statement.contract))
