from datetime import date

import pytest

from domain.holidays import due_date


@pytest.mark.parametrize(
    ("closed", "due"),
    [
        ("2026-11-10", "2026-12-10"),  # A Thursday.
        ("2026-11-12", "2026-12-14"),  # Past a weekend.
        ("2026-11-29", "2027-01-04"),  # Past 29 December to 3 January.
        ("2026-04-03", "2026-05-07"),  # Past Golden Week and its substitute holiday.
        ("2026-08-20", "2026-09-24"),  # Past the citizens' holiday between two others.
        ("2028-01-30", "2028-02-29"),
    ],
)
def test_a_due_date_is_thirty_days_on_or_the_next_working_day(closed, due):
    assert str(due_date(date.fromisoformat(closed), 30)) == due
