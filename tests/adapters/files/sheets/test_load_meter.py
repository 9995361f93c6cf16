"""C1 contracts for 30 m³/h, and is read on the 10th: its periods are 10-11 to 11-10, and 11-11 to 12-10."""

from datetime import date, datetime, time, timedelta

import pytest

from tests.adapters.files.sheets.support import as_csv, as_xlsx
from tests.support import json_lines, steam_boiler, write_journal

HIGH = {"2026-11-10 23:00": 33.9, "2026-11-11 00:00": 31, "2026-11-30 09:00": 32, "2026-12-15 09:00": 50}
"""By the start of the hour. All others have 10."""
PEAKS = [("2026-11-10", 33), ("2026-11-30", 32)]
HOUR = timedelta(hours=1)
FORMS = {
    "start": (["日時", "使用量(㎥)"], lambda at: [f"{at:%Y/%m/%d %H:%M}"]),
    "end": (["timestamp", "flow"], lambda at: [at + HOUR]),
    "24:00": (["日付", "時刻", "流量（㎥/h）"], lambda at: [at.date(), f"{at.hour + 1}:00"]),
    "24:00 in one cell": (["日時", "流量"], lambda at: [f"{at.date()} {at.hour + 1}:00"]),
    "1 to 24": (["年月日", "時", "使用量"], lambda at: [f"{at:%Y%m%d}", at.hour + 1]),
    "range": (["日付", "時間帯", "使用量"], lambda at: [at.date(), f"{at.hour}:00～{at.hour + 1}:00"]),
    "time cells": (["date", "time", "usage"], lambda at: [at.date(), time(at.hour)]),
}


def hours(first="2026-10-11", until="2026-12-11", form="start"):
    header, stamp = FORMS[form]
    start, end = datetime.fromisoformat(first), datetime.fromisoformat(until)
    every = (start + HOUR * n for n in range((end - start) // HOUR))
    return [header, *([*stamp(at), HIGH.get(f"{at:%Y-%m-%d %H:%M}", 10)] for at in every)]


@pytest.fixture
def run(cli):
    return lambda *arguments: cli("--today", "2027-06-01", *arguments)


@pytest.fixture
def peaks(run, tmp_path):
    run("import", write_journal(tmp_path / "story.jsonl", steam_boiler().months(2).journal()))

    def give(rows, *options, save=lambda rows: as_csv(rows).encode("cp932", "replace")):
        (tmp_path / "hours").write_bytes(save(rows))
        return run("peaks", "hours", "--json", *(options or ("--contract", "C1")))

    return give


@pytest.fixture
def standing(run, tmp_path):
    def recorded():
        run("export", "--out", "out.jsonl")
        records = json_lines((tmp_path / "out.jsonl").read_text("utf-8"))
        voided = [record["date"] for record in records if record["type"] == "voided"]
        return [(r["date"], r["flow"]) for r in records if r["type"] == "peak_recorded" and r["date"] not in voided]

    return recorded


@pytest.mark.parametrize("form", FORMS)
def test_each_period_gets_its_highest_hour_without_the_fraction(peaks, standing, form):
    ran = peaks(hours(form=form))
    assert (ran.json, ran.err, standing()) == ([{"recorded": 2, "skipped": 0}], "", PEAKS)


@pytest.mark.parametrize("form", ["end", "time cells"])
def test_a_workbook_gives_the_same_peaks(peaks, standing, form):
    peaks(hours(form=form), save=as_xlsx)
    assert standing() == PEAKS


def test_24_00_in_a_clocks_format_closes_its_day(peaks, standing):
    def as_clock(sheet):
        sheet["B3"].number_format = "h:mm"

    rows = [["日付", "時刻", "使用量"], [date(2026, 11, 10), time(23), 10], [date(2026, 11, 10), 1, 33]]
    peaks(rows, save=lambda rows: as_xlsx(rows, as_clock))
    assert standing() == PEAKS[:1]


def test_unclear_stamps_are_asked_about_only_where_they_move_a_peak(peaks, standing):
    assert peaks(hours("2026-11-20 05:00", "2026-12-05 05:00")).json == [{"recorded": 1, "skipped": 0}]
    rows = hours("2026-10-20 05:00", "2026-12-05 05:00", "end")
    assert "--stamps" in peaks(rows).err
    peaks(rows, "--contract", "C1", "--stamps", "end")
    assert sorted(standing()) == PEAKS


def test_hours_after_the_last_reading_wait_for_the_next(peaks, run, standing):
    rows = hours(until="2027-01-11")
    assert "744 hours from 2026-12-11 to 2027-01-10 lie in no closed period" in peaks(rows).err
    run("record", "meter_read", "contract=C1", "date=2027-01-10", "index=9000")
    assert peaks(rows).json == [{"recorded": 1, "skipped": 2}]
    assert standing() == [*PEAKS, ("2026-12-15", 50)]


def test_a_fuller_file_replaces_the_peak_of_a_partial_one(peaks, standing):
    partial = peaks(hours("2026-11-11", "2026-11-21"))
    assert "480 of the 720 hours" in partial.err
    assert standing() == [("2026-11-11", 31)]
    peaks(hours())
    assert sorted(standing()) == PEAKS
    assert "is above the file's" in peaks(hours("2026-12-01")).err
    assert sorted(standing()) == PEAKS


def test_a_peak_that_someone_voided_does_not_come_back(peaks, run, standing):
    peaks(hours())
    run("record", "voided", "contract=C1", "date=2026-11-30", "record=peak_recorded", "note=meter fault")
    assert "was voided" in peaks(hours()).err
    assert standing() == PEAKS[:1]


def test_a_file_may_name_its_contract(peaks, standing):
    header, *rows = hours()
    rows = [["契約番号", *header], *(["C1", *row] for row in rows), ["合計", "", 14_000]]
    assert "differs from the contract given" in peaks(rows, "--contract", "C2").err
    assert peaks(rows, "--dry-run").json[0]["recorded"] == 2
    assert standing() == []
    assert "--contract" in peaks(hours(), "--dry-run").err
    assert "C9: there is no such contract" in peaks(hours(), "--contract", "C9").err


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([["2026/11/1 9:00", 5], ["2026/11/1 9:30", 5]], "hours:3: time: must be a whole hour"),
        ([["2026/11/1 9:00", 5], ["2026/11/1 9:00", 6]], "hours:3: flow: row 2 has another figure"),
        ([["2026/11/1 9:00", -5]], "hours:2: flow: is not a possible flow"),
        ([[f"2026/11/1 {hour}:00", 9000 + hour] for hour in range(24)], "like a meter's index"),
        ([[date(2026, 11, day), 200 - day] for day in (1, 2, 3)], "one figure a day"),
        ([["2026/11/1 9:00", "欠測"]], "no figures"),
    ],
)
def test_what_is_not_an_hours_gas_is_refused(peaks, rows, cause):
    ran = peaks([["日時", "使用量"], *rows])
    assert ran.code == 1
    assert cause in ran.err


def test_a_date_may_stand_once_for_its_day_and_a_days_highest_and_mean_are_no_hours(peaks, standing):
    header, *rows = hours(form="24:00")
    sheet = [header]
    for day, hour, flow in rows:
        sheet.append([day if hour == "1:00" else "", hour, flow])
        sheet += [["", "最大", 99], ["", "平均", 77]] * (hour == "24:00")
    assert (peaks(sheet).code, standing()) == (0, PEAKS)


def test_what_stands_above_the_header_is_held_against_the_contract_and_the_unit(peaks):
    assert "is no volume" in peaks([["単位：MJ"], *hours()]).err
    assert peaks([["契約番号：C2"], *hours()]).err.startswith("error: hours:2: names '契約番号:c2', not C1")
    assert peaks([["契約番号", "C1"], *hours()]).code == 0
