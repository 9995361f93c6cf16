"""What the pages and the API say about contracts and the portfolio."""

import threading
from dataclasses import replace
from datetime import date

import pytest

from adapters.usecases.auditing import dossier_check
from adapters.usecases.billing import monthly_run
from adapters.web.pages.contracts.charts import Chart, Series
from domain.months import parse_month
from domain.text import Text
from tests.adapters.desk import Desk
from tests.adapters.web.support import PAYMENT, last_event, load, position
from tests.support import osaka, steam_boiler

CORRECTION = {"type": "reading_corrected", "contract": "C1", "date": "2027-01-10", "index": 8000}


def test_search_is_blind_to_width_and_comes_in_pages(office, clerk):
    for n in range(3):
        load(office, *steam_boiler(contract=f"K{n}", customer=f"ミホンＡＢＣ{n}").records)
    found = clerk.get("/contracts", q="ﾐﾎﾝabc", offset=1, limit=1).json()
    assert ([row["contract"] for row in found["items"]], found["total"]) == (["K1"], 3)
    links = {a["rel"]: a["href"] for a in clerk.open("/contracts", q="k", offset=1, limit=1).all("a") if "rel" in a}
    assert links == {"prev": "?q=k&limit=1&offset=0", "next": "?q=k&limit=1&offset=2"}
    assert [clerk.get("/contracts", **only).json()["total"] for only in ({"standing": "ended"}, {"tariff": "x"})] == [
        0,
        0,
    ]


def test_a_month_has_its_plan_its_peak_and_the_105_and_130_percent_lines(office, clerk):
    load(office, {"type": "peak_recorded", "contract": "C1", "date": "2027-01-05", "flow": 34})
    contract = clerk.get("/contracts/C1").json()
    limits = [{"percent": "105", "flow": 32}, {"percent": "130", "flow": 39}]  # 31.5 is rounded up.
    assert contract["months"][2] == {
        "month": "2027-01",
        "usage": 3000,
        "planned": 3000,
        "peak": 34,
        "max_flow": 30,
        "limits": limits,
    }
    assert [month["usage"] for month in contract["months"]] == [3000] * 3 + [None] * 9
    assert "Next term's floor 34" in clerk.open("/contracts/C1").text


@pytest.mark.parametrize(("usage", "expected", "met"), [(15_000, 180_000, True), (5000, 60_000, False)])
def test_the_year_end_is_judged_as_if_the_months_to_come_keep_its_pace(office, clerk, usage, expected, met):
    load(replace(office, pretend_today=date(2027, 4, 30)), *osaka(contract="C2").months(6, usage).records)
    take = next(row for row in clerk.get("/contracts/C2").json()["year_end"] if row["kind"] == "take_or_pay_shortfall")
    assert (take["used"], take["expected"], take["required"], take["met"]) == (6 * usage, expected, 126_000, met)


def test_a_chart_is_drawn_to_scale_from_zero():
    chart = Chart(["2026-12", "2027-01", "2027-02"], [Series(Text("", ""), "", [150, None, 300])])
    low, high = chart.rectangles()
    assert (list(chart.ticks), high.height, low.y + low.height) == ([0, 100, 200, 300], 2 * low.height, chart.y(0))
    assert chart.path(Series(Text("", ""), "", [1, None, 1])).count("M") == 2


def test_a_bill_shows_any_moment_of_its_history_beside_now(office, clerk, tmp_path):
    monthly_run.run(office, parse_month("2027-01"))
    load(office, CORRECTION)
    bill = clerk.get("/contracts/C1/bills/2027-01-10").json()
    assert (bill["then"], bill["now"], bill["difference"]) == (370_628, 257_638, -112_990)
    assert [(s["then"], s["now"]) for s in bill["steps"] if s["name"] == "usage" and s["changed"]] == [(3000, 2000)]
    thens = [
        clerk.get("/contracts/C1/bills/2027-01-10", known_at=m["known_at"]).json()["then"] for m in bill["moments"]
    ]
    assert list(dict.fromkeys(thens)) == [None, 370_628, 257_638]
    (tmp_path / "dossier.html").write_bytes(clerk.get("/contracts/C1/bills/2027-01-10/dossier").content)
    assert dossier_check.verify_dossier(tmp_path / "dossier.html").faults == []


def test_a_what_if_gives_a_table_and_a_chart_and_records_nothing(office, clerk):
    start = position(office)
    page = clerk.open("/contracts/C1/whatif", **{"set.max_flow": "40", "set.from_the_start": "true"})
    # The basic charge becomes 2,640 + 967.27 × 40 = 41,330.80.
    assert "2026-11 Gas bill 335,528 345,200 +9,672" in page.text
    assert len(page.all("rect")) == 2 * 12
    following = clerk.open("/contracts/C1/whatif", **{"set.max_flow": "40"}).text
    assert "From 2027-01-11: Contracted flow 40" in following
    assert "The difference from 2027-02 to 2028-01" in following
    assert clerk.call("/contracts/C1/whatif", {"set": {"max_flow": 40}}).json()["difference"] == 3 * 9672
    assert position(office) == start


def test_a_scenario_cannot_name_a_file(clerk, tmp_path):
    (tmp_path / "more.jsonl").write_text("{}")
    assert (
        clerk.call("/contracts/C1/whatif", {"add": [str(tmp_path / "more.jsonl")]}).json()["errors"][0]["field"]
        == "add.1"
    )


def test_a_subsidy_is_priced_over_the_portfolio(clerk):
    assert (
        "Difference −30,000"
        in clerk.awaited(clerk.send("/whatif", {"subsidy.month": "2026-11", "subsidy.per_m3": "10"})).text
    )


def test_a_quote_is_one_regular_month(clerk):
    typed = {"tariff": "yamanashi-steam-boiler", "month": "2026-11", "usage": "3000", "set.max_flow": "30"}
    assert "Gas bill 335,528" in clerk.open("/quote", **typed).text


def test_a_run_is_rehearsed_before_it_issues(office, clerk):
    start = position(office)
    rehearsal = clerk.awaited(clerk.send("/run", {"through": "2026-12"}))
    assert ("Amount 671,056" in rehearsal.text, position(office)) == (True, start)
    assert "Documents issued: 2." in clerk.awaited(clerk.confirm(rehearsal, "/run")).text
    status = clerk.get("/tasks").json()["status"]
    assert [status[name] for name in ("issued", "issued_amount", "to_issue", "amount")] == [2, 671_056, 1, 370_628]


def test_a_held_bill_is_listed_until_it_is_released(office, clerk):
    load(office, CORRECTION | {"index": 96_000})
    assert [bill["date"] for bill in clerk.get("/held-bills").json()["items"]] == ["2027-01-10"]
    assert "/record/bill_released?contract=C1&date=2027-01-10" in [a["href"] for a in clerk.open("/run").all("a")]
    clerk.enter({"type": "bill_released", "contract": "C1", "date": "2027-01-10", "note": "read twice"})
    assert clerk.get("/held-bills").json()["items"] == []


def test_a_run_shows_its_progress_while_pages_answer_and_a_second_run_is_refused(clerk, monkeypatch):
    may_end = threading.Event()

    def slow_run(office, *arguments, **options):
        with office.progress(Text("Billing", ""), 400) as advance:
            advance(200)
            may_end.wait(60)
        return monthly_run.RunReport()

    monkeypatch.setattr(monthly_run, "run", slow_run)
    started = clerk.call("/runs", {"through": "2027-01"})
    assert "Billing 200 / 400" in clerk.open(f"/jobs/{started.json()['id']}").text
    assert (clerk.open("/").status, clerk.call("/runs", {"through": "2027-01"}).status_code) == (200, 409)
    may_end.set()
    assert clerk.finished(started)["status"] == "done"


def test_a_large_ledgers_job_runs_in_another_process_under_its_users_name(office, clerk, monkeypatch):
    monkeypatch.setattr("adapters.web.jobs.process.SMALL", 0)
    monkeypatch.setattr(monthly_run, "run", None)  # Another process has its own.
    job = clerk.finished(clerk.call("/runs", {"through": "2026-12"}))
    assert (job["result"]["amount"], job["done"], job["total"], last_event(office).recorded_by) == (
        671_056,
        1,
        1,
        "clerk",
    )


def test_the_work_list_follows_a_payment_at_once(office, clerk):
    Desk(office).on("2026-11-11").run()
    before = clerk.get("/tasks").json()["status"]
    clerk.record(PAYMENT)
    assert before["overdue"] - clerk.get("/tasks").json()["status"]["overdue"] == 335_528


def test_verification_finds_a_kept_hash_and_misses_a_foreign_one(clerk):
    kept = clerk.get("/head").json()["hash"]
    assert "The hash chain is whole" in clerk.awaited(clerk.send("/audit", {"hash": kept})).text
    assert "failed verification" in clerk.awaited(clerk.send("/audit", {"hash": "f" * 64})).text


def test_the_chosen_language_is_remembered(clerk):
    clerk.open("/contracts", lang="ja")
    assert "未収残高" in clerk.open("/contracts/C1").text
