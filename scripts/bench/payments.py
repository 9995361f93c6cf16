"""An invented customer's payments. Their amounts come from the product's own replay."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from random import Random

from projections.receivables.debts import Owed
from scripts.bench.market import Data

LATE_SHARE = 0.04


def payments(receivables: Iterable[Owed], random: Random) -> Iterator[Data]:
    """One for all that is due on a day: most in the week before, some up to a month after."""
    by_due: dict[date, list[Owed]] = defaultdict(list)
    for receivable in receivables:
        if receivable.amount > 0:
            by_due[receivable.due].append(receivable)
    for due, items in by_due.items():
        days = random.randint(3, 30) if random.random() < LATE_SHARE else -random.randrange(7)
        yield {
            "type": "payment_received",
            "date": max(due + timedelta(days=days), *(item.date for item in items)),
            "amount": sum(item.amount for item in items),
            **next(({"bill": item.date} for item in items if item.kind == "bill"), {}),
        }
