"""An invented customer's payments. Their amounts come from the product's own replay."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from random import Random

from projections.receivables.debts import Owed
from scripts.bench.market import Data

LATE_SHARE = 0.04
HABITS = (*["exact"] * 7, "old_debt", "late", "too_much")
"""One never pays its second bill, one is always late, and one adds 500 yen each time."""


def payments(receivables: Iterable[Owed], random: Random, habit: str) -> Iterator[Data]:
    """Gives one for all that is due on a day: most in the week before, some up to a month after."""
    by_due: dict[date, list[Owed]] = defaultdict(list)
    for receivable in receivables:
        if receivable.amount > 0:
            by_due[receivable.due].append(receivable)
    for number, (due, items) in enumerate(by_due.items()):
        if (habit, number) == ("old_debt", 1):
            continue
        days = random.randint(3, 30) if habit == "late" or random.random() < LATE_SHARE else -random.randrange(7)
        yield {
            "type": "payment_received",
            "date": max(due + timedelta(days=days), *(item.date for item in items)),
            "amount": sum(item.amount for item in items) + 500 * (habit == "too_much"),
            **next(({"bill": item.date} for item in items if item.kind == "bill"), {}),
        }
