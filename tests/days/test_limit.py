"""A limit in yen binds every channel, and a wrong import is undone."""

from dataclasses import replace

import pytest

from adapters.usecases.approvals import workflow
from domain.problems import Forbidden
from tests.adapters.desk import ISSUER
from tests.bureau import applied, paid, read
from tests.support import NEUTRAL_FUEL, bushu, fact, sendai, write_journal
from yakkan import AwaitsApproval, Refused

NOVEMBER = read("2026-11-10", 3000)
PRICE = {"type": "fuel_prices", "window_end": "2026-08", "lng": NEUTRAL_FUEL["sendai-seasonal"] + 900, "corrects": True}


def limit(yen):
    return {"type": "setting", "setting": "approval_limit", "yen": yen}


def approve(bureau, number):
    return workflow.approve(replace(bureau.office, user="boss"), number)


def imported(bureau, *records, name="file.jsonl"):
    return bureau.ledger.import_files(write_journal(bureau.folder / name, records))


@pytest.fixture
def billed(bureau):
    bureau.open(sendai()).bill("2026-11-12", NOVEMBER)
    return bureau


@pytest.fixture
def limited(billed):
    return billed.record(limit(10_000))


@pytest.mark.parametrize(
    ("record", "reason"),
    [
        (fact("reading_corrected", "2026-11-10", index=2500), "lowers"),
        (fact("voided", "2026-11-10", record="meter_read", note="誤り"), "lowers"),
        (fact("written_off", "2026-11-12", amount=10_001, note="倒産"), "by 10,001 yen"),
        (PRICE, "already billed"),
        ({"type": "subsidy", "month": "2026-11", "per_m3": 1}, "already billed"),
        (ISSUER | {"supplier": "sendai-city", "date": "2026-12-01", "pay_to": "別の銀行 普通 1"}, "pay into"),
        (limit(None), "limit"),
        (limit(10_001), "limit"),
    ],
)
def test_it_waits_for_an_approver(limited, record, reason):
    head = limited.ledger.head()["position"]
    with pytest.raises(AwaitsApproval, match=reason) as waiting:
        limited.record(record)
    assert [event["record"]["type"] for event in limited.ledger.events()][head:] == ["approval_requested"]
    with pytest.raises(Forbidden):
        workflow.approve(limited.office, waiting.value.approval)
    assert approve(limited, waiting.value.approval).recorded == 1


@pytest.mark.parametrize(
    ("day", "grounds"),
    [
        ("2026-11-10", {"reason": "customer_request", "unavoidable": True}),
        ("2026-11-30", {"reason": "supplier_request"}),
    ],
)
def test_an_avoided_settlement_counts_as_lowered_even_before_the_last_reading(bureau, day, grounds):
    """Eleven months are left, at a basic charge of 82,500."""
    bureau.open(bushu()).on("2026-11-12").record(read("2026-11-10", 12_000), limit(10_000))
    with pytest.raises(AwaitsApproval, match="by 907,500 yen"):
        bureau.record(fact("cancelled", day, **grounds))


def correction(index):
    return fact("reading_corrected", "2026-11-10", index=index)


def loss(reference, **fields):
    return fact("written_off", "2026-11-12", amount=6000, note="倒産", reference=reference, **fields)


@pytest.mark.parametrize(
    ("first", "months", "second"),
    [
        (correction(2950), [], correction(2900)),
        (correction(2950), [], loss("b")),
        (loss("a"), ["2026-12", "2027-01", "2027-02"], loss("b")),
    ],
)
def test_reductions_of_one_bill_add_up_over_commands_until_an_approver_has_seen_them(limited, first, second, months):
    """50 m³ are 5,611 yen."""
    limited.record(first).run()
    for count, month in enumerate(months, 2):
        limited.bill(f"{month}-12", read(f"{month}-10", 3000 * count))
    with pytest.raises(AwaitsApproval, match=r"already lowered by (5,61[01]|6,000)") as waiting:
        limited.record(second)
    approve(limited, waiting.value.approval)
    assert limited.ledger.record(loss("c"))["recorded"] == 1


def test_reductions_of_different_bills_do_not(limited):
    limited.bill("2026-12-12", read("2026-12-10", 6000))
    limited.record(loss("a", bill="2026-11-10"))
    assert limited.ledger.record(loss("b", bill="2026-12-10") | {"date": "2026-12-12"})["recorded"] == 1


def test_refunds_add_up_within_their_month(limited):
    refund = fact("refunded", "2026-11-12", amount=6000, note="過入金")
    limited.record(paid("2026-11-12", 400_000)).record(refund)
    with pytest.raises(AwaitsApproval, match="already lowered by 6,000"):
        limited.record(refund | {"reference": "2"})


def test_the_days_work_does_not_wait(limited):
    limited.on("2026-12-12").record(
        read("2026-12-10", 6000),
        paid("2026-11-20", limited.balances()[0]),
        fact("reading_corrected", "2026-11-10", index=2990),
        {"type": "subsidy", "month": "2026-12", "per_m3": 10},
        limit(5000),
    )
    assert limited.usage() == [[2990, 3010]]


def test_small_reductions_of_one_file_add_up_and_it_is_listed_once_approved(billed):
    billed.record(applied(sendai(contract="C2")), read("2026-11-10", 3000, "C2"), limit(10_000))
    losses = [fact("written_off", "2026-11-12", contract=name, amount=6000, note="倒産") for name in ("C1", "C2")]
    billed.run()
    with pytest.raises(AwaitsApproval, match="12,000") as waiting:
        imported(billed, *losses)
    approve(billed, waiting.value.approval)
    assert [(one["file"], one["recorded"], one["approved_by"], one["door"]) for one in billed.ledger.imports()] == [
        ("file.jsonl", 2, "boss", "python")
    ]


def test_an_undone_import_leaves_the_statements_as_they_were_and_may_come_again(billed):
    before = billed.on("2026-12-12").record(paid("2026-11-20", 500)).statement()
    records = [read("2026-12-10", 6000), PRICE, fact("voided", "2026-11-20", record="payment_received", note="誤り")]
    imported(billed, *records)
    billed.run()
    billed.ledger.undo(batch := billed.ledger.imports()[-1]["batch"], note="別の地区のファイル")
    billed.run()
    assert billed.statement() == before
    assert sum(one["amount"] for one in billed.documents()) == before["total"]
    with pytest.raises(Refused, match="already undone"):
        billed.ledger.undo(batch, note="もう一度")
    assert imported(billed, *records)["recorded"] == 3
    assert billed.ledger.verify()["faults"] == []


def test_an_undo_names_the_later_records_that_rest_on_the_batch(billed):
    imported(billed, applied(sendai(contract="C2")))
    billed.record(read("2026-11-10", 3000, "C2"))
    with pytest.raises(Refused, match=r"C2: meter_read: the record of 2026-11-10"):
        billed.ledger.undo(billed.ledger.imports()[-1]["batch"], note="誤り")


def test_a_payment_is_not_undone_from_under_its_refund(billed):
    imported(billed.on("2026-12-12"), paid("2026-11-20", 900_000))
    billed.record(fact("refunded", "2026-11-25", amount=400_000, note="過入金"))
    with pytest.raises(Refused, match=r"C1: refunded: the record of 2026-11-25"):
        billed.ledger.undo(billed.ledger.imports()[-1]["batch"], note="誤り")


def test_an_undo_waits_under_the_limit(limited):
    imported(limited.on("2026-12-12"), read("2026-12-10", 6000))
    with pytest.raises(AwaitsApproval) as waiting:
        limited.ledger.undo(limited.ledger.imports()[-1]["batch"], note="誤り")
    approve(limited, waiting.value.approval)
    assert (limited.usage(), limited.ledger.imports()[-1]["undone_by"]) == ([[3000]], limited.office.user)
