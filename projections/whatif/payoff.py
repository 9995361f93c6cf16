"""When a change has earned back what it cost."""

from collections import Counter
from collections.abc import Sequence

from domain.months import Month, month_of
from projections.statement import Statement


def pays_off(before: Sequence[Statement], after: Sequence[Statement]) -> Month | None:
    """The first month from which the running difference stays at or below zero. None if nothing differs."""
    differences = Counter[Month]()
    for statements, sign in ((before, -1), (after, 1)):
        for statement in statements:
            for bill in statement.bills:
                differences[bill.period.cycle] += sign * bill.amount
            for charge in statement.charges:
                differences[month_of(charge.arose or charge.date)] += sign * charge.owed
    running, found = 0, None
    for month, difference in sorted(differences.items()):
        running += difference
        if running > 0:
            found = None
        elif difference and found is None:
            found = month
    return found
