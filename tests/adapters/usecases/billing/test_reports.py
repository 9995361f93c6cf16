from datetime import date
from decimal import Decimal

import pytest

from adapters.usecases.billing import reports
from domain.problems import NotFound, Refused
from tests.adapters.desk import FIRST, SECOND, SUPPLIER
from tests.support import steam_boiler


def rows(desk, kind, *contracts, **dates):
    sheet = reports.report(desk.office, kind, contracts, **{k: date.fromisoformat(day) for k, day in dates.items()})
    found = list(sheet.rows)
    assert all(len(row) == len(sheet.columns) for row in found)
    return found


def aged(desk, day):
    return [row[3:] for row in rows(desk, "receivables", until=day)]


def test_a_statement_has_amounts_only_for_what_is_due(invoiced):
    invoiced.on("2027-02-01").add("meter_read", "2026-12-10", index=6000).add("meter_read", "2027-01-10", index=9000)
    invoiced.add("peak_recorded", "2027-01-05", flow=35).add("charged", "2026-11-12", amount=1100, note="点検")
    bill, charge, _, pending, _ = rows(invoiced, "statements")
    assert bill[2:10] == [
        date(2026, 11, 10),
        "ガス料金",
        "確定",
        3000,
        Decimal("101.29"),
        335_528,
        30_502,
        date(2026, 12, 10),
    ]
    assert (charge[7], charge[8], charge[10]) == (1100, 100, "点検")
    # (35 − 30 × 1.05) × 967.27 × 1.1 × 12 = 44,687.87
    assert (pending[4], pending[7], pending[10]) == ("未確定", None, "算定額 44,687 円")
    assert len(rows(invoiced, "statements", "C1", since="2026-11-11", until="2026-12-31")) == 2


def test_a_blocked_bill_is_listed_with_its_reason(desk):
    desk.load(*steam_boiler().months(1).records)
    ((*_, status, _, _, amount, _, _, reason),) = rows(desk, "statements")
    assert (status, amount, "2026-08" in reason) == ("算定不能", None, True)


def test_the_register_splits_each_document_by_tax_class(invoiced):
    invoiced.on("2026-12-29").add("payment_received", "2026-12-28", amount=335_528)
    invoiced.add("meter_read", "2026-12-10", index=6000).run()
    assert rows(invoiced, "invoices", since="2026-12-01") == [
        [
            *(SECOND, "請求書", date(2026, 12, 29), date(2027, 1, 12), SUPPLIER, "C1", "見本商事", "site-C1"),
            *(335_528, 30_502, 1504, 0, 337_032, None, "T9234567890123", 337_032, "未入金"),
        ]
    ]


@pytest.mark.parametrize(
    ("day", "band"),
    [("2026-12-10", 0), ("2026-12-11", 1), ("2027-01-09", 1), ("2027-01-10", 2), ("2027-03-10", 3), ("2027-03-11", 4)],
)
def test_an_invoice_ages_from_its_due_date(invoiced, day, band):
    assert aged(invoiced, day) == [[*(335_528 * (n == band) for n in range(5)), 0, 335_528]]


def test_receivables_are_those_of_the_day_asked_for(invoiced):
    invoiced.on("2026-12-05").add("payment_received", "2026-11-20", amount=400_000)
    invoiced.add("payment_returned", "2026-12-01", paid="2026-11-20", amount=400_000, note="不渡り")
    assert aged(invoiced, "2026-11-09") == []
    assert aged(invoiced, "2026-11-15") == [[335_528, 0, 0, 0, 0, 0, 335_528]]  # Read, and invoiced the next day.
    assert aged(invoiced, "2026-11-30") == [[0, 0, 0, 0, 0, -64_472, -64_472]]
    assert aged(invoiced, "2026-12-01") == [[335_528, 0, 0, 0, 0, 0, 335_528]]


@pytest.mark.parametrize(
    ("names", "bands"),
    [({}, [335_528, 0]), ({"bill": "2026-12-10"}, [0, 335_528]), ({"reference": SECOND}, [0, 335_528])],
)
def test_a_payment_clears_what_it_names_or_else_the_oldest(invoiced, names, bands):
    invoiced.on("2026-12-16").add("meter_read", "2026-12-10", index=6000).run()
    invoiced.add("payment_received", "2026-12-16", amount=335_528, **names)
    assert aged(invoiced, "2026-12-16")[0][:2] == bands


def test_what_was_taken_over_unpaid_is_receivable_too(desk):
    earlier = [{"kind": "bill", "date": "2026-11-10", "amount": 335_528, "unpaid": 35_528}]
    desk.load(*steam_boiler().months(1).add("taken_over", "2026-11-10", earlier=earlier).journal())
    assert aged(desk, "2026-12-11") == [[0, 35_528, 0, 0, 0, 0, 35_528]]
    assert rows(desk, "balances")[0][3:] == ["契約の引継ぎ", None, 35_528, None, 35_528]


def test_a_customers_balance_runs_on_from_what_is_brought_forward(invoiced):
    invoiced.on("2026-12-05").add("payment_received", "2026-12-02", amount=400_000, reference="R1")
    invoiced.add("refunded", "2026-12-04", amount=64_472, note="過入金")
    assert rows(invoiced, "balances")[0][3:] == ["請求書", FIRST, 335_528, None, 335_528]
    assert [row[3:] for row in rows(invoiced, "balances", since="2026-12-01")] == [
        ["繰越", None, None, None, 335_528],
        ["入金", "R1", None, 400_000, -64_472],
        ["返金", None, 64_472, None, 0],
    ]
    assert aged(invoiced, "2026-12-05") == []


@pytest.mark.parametrize("kind", reports.TITLES)
def test_an_unknown_contract_is_refused_rather_than_left_empty(invoiced, kind):
    with pytest.raises(NotFound, match="no contract C9"):
        rows(invoiced, kind, "C9")


def test_receivables_take_no_first_day(invoiced):
    with pytest.raises(Refused, match="as of one day"):
        rows(invoiced, "receivables", since="2026-11-01")
