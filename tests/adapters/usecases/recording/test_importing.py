"""Recording: all or nothing, twice is once, and late facts."""

from datetime import UTC, datetime

import pytest

from tests.support import bushu, fact, fuel_prices, general_rates, retail, steam_boiler, write_journal
from yakkan import Refused

pytestmark = pytest.mark.both_databases


@pytest.fixture
def load(ledger, tmp_path):
    """Imports records as a file of their own, and gives (recorded, skipped)."""

    def from_a_file(*records):
        outcome = ledger.import_files(write_journal(tmp_path / "journal.jsonl", records))
        return outcome["recorded"], outcome["skipped"]

    return from_a_file


def usages(ledger):
    return [bill["usage"] for bill in ledger.statement("C1")["bills"]]


def test_an_import_reports_every_error_by_line_and_stores_nothing(ledger, load):
    good, bad = retail().months(1).records, steam_boiler(contract="C2", max_flow=2).records
    with pytest.raises(Refused) as refusal:
        load(
            *good, *bad, {"type": "subsidy", "month": "2027-1", "per_m3": 1}, fact("meter_read", "2026-12-10", index=1)
        )
    found = [(p.place.line, p.contract, p.field, p.clause) for p in refusal.value.problems]
    assert found == [(3, "C2", "max_flow", "§4(3)"), (4, None, "month", None), (5, "C1", "index", None)]
    assert ledger.head()["position"] == 0
    assert list(ledger.statements()) == []


def test_records_may_stand_in_any_order(ledger, load):
    story = retail().months(2).add("reading_corrected", "2026-11-10", index=20)
    load(*reversed(story.journal()))
    assert usages(ledger) == [20, 40]


def test_a_file_imported_before_is_skipped_whole_even_after_a_void(ledger, load):
    records = retail().months(2).journal()
    assert load(*records) == (len(records), 0)
    ledger.record(fact("voided", "2026-12-10", record="meter_read", note="別の契約の検針"))
    head = ledger.head()
    assert load(*records) == (0, len(records))
    assert (ledger.head(), usages(ledger)) == (head, [30])


def test_a_record_equal_to_a_stored_one_is_skipped_unless_that_was_voided(ledger, load):
    story = retail().months(2)
    load(*story.journal())
    assert load(*story.records[1:]) == (0, 2)
    load(fact("voided", "2026-12-10", record="meter_read", note="誤り"))
    assert load(*story.records) == (1, 2)
    assert usages(ledger) == [30, 30]


def test_a_journal_that_has_grown_does_not_bring_back_what_it_voided(ledger, load):
    story = retail().months(1).add("payment_received", "2026-11-20", amount=100)
    load(*story.add("voided", "2026-11-20", record="payment_received", note="誤り").journal())
    assert load(*story.months(1).records) == (1, 4)
    assert ledger.statement("C1")["balance"] == 2 * 4917


def test_the_latest_correction_wins_and_an_earlier_one_may_be_made_again(ledger, load):
    load(*retail().months(1).journal())
    for index in (20, 25, 20):
        assert ledger.record(fact("reading_corrected", "2026-11-10", index=index))["recorded"] == 1
        assert usages(ledger) == [index]
    assert ledger.record(fact("reading_corrected", "2026-11-10", index=20))["skipped"] == 1


def test_two_equal_payments_need_two_references_and_a_void_must_say_which(ledger, load):
    payment = fact("payment_received", "2026-11-20", amount=100)
    load(*retail().months(1).journal())
    outcome = ledger.record(payment, payment, payment | {"reference": "B"})
    assert (outcome["recorded"], outcome["skipped"], outcome["warnings"][0]["field"]) == (2, 1, "reference")
    void = fact("voided", "2026-11-20", record="payment_received", note="二重")
    with pytest.raises(Refused, match="target"):
        ledger.record(void)
    ledger.record(void | {"target": "B"})
    assert ledger.statement("C1")["balance"] == 4817


def test_an_application_is_mended_by_voiding_it_beside_its_replacement(ledger, load):
    story = steam_boiler().months(1)
    load(*story.journal())
    void = fact("voided", "2026-10-11", record="applied", note="流量の誤記")
    with pytest.raises(Refused, match="no applied record"):
        ledger.record(void)
    ledger.record(story.records[0] | {"max_flow": 20}, void)
    assert ledger.statement("C1")["total"] == 325_855  # 2,640 + 19,345.40 + 303,870


def test_a_stored_price_changes_only_by_a_correction_but_another_fuel_may_be_added(load):
    prices = {"type": "fuel_prices", "window_end": "2026-08", "lng": 90_000}
    load(prices)
    assert load(prices | {"lpg": 80_000}) == (1, 0)
    with pytest.raises(Refused, match=r"lng.*corrects"):
        load(prices | {"lng": 90_010})
    assert load(prices | {"lng": 90_010, "corrects": True}) == (1, 0)
    assert load(prices | {"note": "the original again"}) == (0, 1)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (general_rates("osaka-gas"), {"blocks": [{"basic": "1", "unit": "1"}]}),
        ({"type": "subsidy", "month": "2027-02", "per_m3": 10}, {"per_m3": 8, "tariffs": ["osaka-cng-b"]}),
    ],
)
def test_other_stored_figures_change_only_by_a_correction_too(load, first, second):
    load(first)
    with pytest.raises(Refused, match="corrects"):
        load(first | second)
    assert load(first | second | {"corrects": True}) == (1, 0)


def test_what_was_measured_cannot_lie_after_today_but_a_notice_can(ledger):
    story = steam_boiler().months(1)
    with pytest.raises(Refused, match="after today"):
        ledger.on("2026-11-09").record(*story.records)
    notice = fact("cancelled", "2027-03-31", reason="customer_request")
    assert ledger.on("2026-11-10").record(*story.records, notice)["recorded"] == 3


def test_today_never_changes_when_an_event_is_recorded(ledger):
    before = datetime.now(UTC)
    ledger.record(*retail().records)
    (event,) = ledger.history("C1")
    assert before <= datetime.fromisoformat(event["recorded_at"]) <= datetime.now(UTC)
    assert (event["recorded_by"], event["name"], event["date"]) == ("tester", "applied.v1", "2026-10-10")


def test_a_back_dated_peak_that_puts_a_renewal_under_its_floor_is_recorded_with_a_warning(ledger, load):
    load(*steam_boiler().months(13).add("renewed", "2027-10-11", max_flow=32).journal())
    (warning,) = ledger.record(fact("peak_recorded", "2027-01-20", flow=36))["warnings"]
    assert warning["clause"] == "§12(1)"
    statement = ledger.statement("C1")
    assert [(c["status"], c["amount"]) for c in statement["charges"]] == [("due", 57_455)]
    assert statement["warnings"][0]["clause"] == "§12(1)"
    assert ledger.record(fact("meter_read", "2027-12-10", index=42_000))["warnings"] == []


def test_a_site_is_free_again_once_its_contract_ends(ledger, load):
    load(*retail().months(1).records)
    following = retail(contract="C2", site="site-C1", date="2026-11-10").records
    with pytest.raises(Refused, match="under contract C1"):
        load(*following)
    load(*following, fact("cancelled", "2026-11-10", reason="customer_request"))
    with pytest.raises(Refused, match="under contract C2"):
        load(fact("voided", "2026-11-10", record="cancelled", note="撤回"))


def test_applying_again_within_a_year_or_in_arrears_is_refused_unless_a_reason_overrides_it(ledger, load):
    load(*bushu().months(2).add("cancelled", "2026-12-10", reason="customer_request").journal())
    ledger.on("2026-12-11").run("2026-12")
    (again,) = bushu(contract="C2", site="site-C1", date="2027-06-11", index=24_000).records
    with pytest.raises(Refused) as refusal:
        ledger.on("2027-06-11").record(again)
    assert [problem.clause for problem in refusal.value.problems] == ["§5(5)", "§5(6)"]
    assert ledger.on("2027-06-11").record(again | {"override": "分割納付に合意済み"})["warnings"] == []


def test_a_dry_run_stores_nothing(ledger):
    assert ledger.record(*fuel_prices(1, "2026-01", "2026-02"), *retail().records, dry_run=True)["recorded"] == 3
    assert ledger.head()["position"] == 0


def test_a_replacement_can_be_voided_in_the_same_words_as_the_mistake(ledger):
    void = fact("voided", "2026-12-10", record="meter_read", note="誤記")
    ledger.record(*retail().months(2).journal())
    ledger.record(void, replacement := fact("meter_read", "2026-12-10", index=70))
    assert ledger.record(void, replacement)["skipped"] == 2
    assert ledger.record(void)["recorded"] == 1
    assert (usages(ledger), ledger.record(void)["skipped"]) == ([30], 1)


def test_a_reading_sent_again_with_its_own_month_spelt_out_is_the_same_reading(ledger):
    ledger.record(*retail().months(1).journal())
    assert ledger.record(fact("meter_read", "2026-11-10", index=30, month="2026-11"))["skipped"] == 1


def test_an_unreadable_line_does_not_hide_its_contracts_other_errors(load):
    with pytest.raises(Refused) as refusal:
        load(*bushu(dedicated_meter=False).add("meter_read", "2026-11-10", index="x").records)
    assert [problem.field for problem in refusal.value.problems] == ["dedicated_meter", "index"]
