"""The command line as a person meets it."""

import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest
from rich.cells import cell_len
from typer.main import get_command

from adapters.cli.app import app
from adapters.cli.tasks import TASKS
from adapters.store.store import Store
from tests.support import CASES, LATER, json_lines, retail, run_yakkan, write_journal

READING_COMMANDS = [
    ["statement"],
    ["explain", "OSAKA-BUS", "2026-02-15"],
    ["explain", "TOKYO-DINER", "2026-10-21", "--kind", "cancellation"],
    ["quote", "sendai-seasonal", "--month", "2026-12", "--usage", "2500", "--set", "max_flow=40"],
    ["history", "SENDAI-HOTEL"],
    ["contracts", "ﾐﾎﾝ"],
    ["todo"],
    ["run", "--through", "2026-12", "--dry-run"],
    ["invoices"],
    ["dispute", "SENDAI-HOTEL", "2026-02-10"],
    ["whatif", "BUSHU-FREIGHT", "--cancel", "2027-03-12", "--explain", "2027-03-12"],
    ["whatif", "--all", "--through", "2027-02", "--fuel", "lng=99000"],
    ["advise", "OSAKA-BUS", "--usage-factor", "0.5"],
    ["advise", "TOKYO-SALON"],
    ["head"],
    ["verify"],
    ["tariffs", "list"],
    ["tariffs", "show", "tokyo-area-retail"],
]


@pytest.mark.parametrize("command", READING_COMMANDS, ids=" ".join)
def test_a_reading_command_speaks_both_languages_and_json_and_writes_nothing(cli, demo_db, monkeypatch, command):
    content, options = demo_db.read_bytes(), ["--db", demo_db, "--today", "2026-12-21"]
    english = cli(*options, *command)
    assert all(isinstance(row, dict) for row in cli(*options, *command, "--json").json)
    monkeypatch.setenv("YAKKAN_LANG", "ja")
    japanese = cli(*options, *command)
    assert (english.code, japanese.code) == (0, 0)
    assert english.out != japanese.out or command == ["head"]
    assert demo_db.read_bytes() == content


@pytest.mark.parametrize("command", [*READING_COMMANDS, ["run", "--through", "2026-12"], ["rebuild"]], ids=" ".join)
def test_a_mistyped_ledger_is_an_error_not_a_new_database(cli, tmp_path, command):
    ran = cli("--db", "ledgr.db", *command)
    assert (ran.code, ran.out) == (1, "")
    assert "no ledger at ledgr.db" in ran.err
    assert list(tmp_path.iterdir()) == []


def test_someone_elses_file_is_refused_by_name_and_left_alone(cli, tmp_path):
    with closing(sqlite3.connect(tmp_path / "other.db")) as other:
        other.execute("CREATE TABLE recipes (name)")
    (tmp_path / "notes.txt").write_text("no database at all, but long enough to have a header" * 9)
    for name in ("other.db", "notes.txt"):
        content = (tmp_path / name).read_bytes()
        ran = cli("--db", name, "import", CASES / "published.jsonl")
        assert (ran.code, f"{name} is not a yakkan ledger" in ran.err) == (1, True)
        assert (tmp_path / name).read_bytes() == content


def test_sqlite_is_in_wal_mode_with_full_syncs_and_cannot_be_tricked_by_a_replace(demo_db):
    with Store(str(demo_db), "write") as store, store.engine.connect() as connection:
        pragmas = [connection.exec_driver_sql(f"PRAGMA {name}").scalar() for name in ("journal_mode", "synchronous")]
    assert pragmas == ["wal", 2]
    with closing(sqlite3.connect(demo_db)) as raw, pytest.raises(sqlite3.IntegrityError, match="never"):
        raw.execute("INSERT OR REPLACE INTO events SELECT * FROM events WHERE id = 9")


@pytest.mark.parametrize(
    "arguments",
    [
        ["statement", "--nonsense"],
        ["run"],
        ["run", "--through", "2026-13"],
        ["--today", "21/12/2026", "head"],
        ["whatif"],
    ],
)
def test_wrong_usage_exits_with_2(cli, arguments):
    assert cli(*arguments).code == 2


def test_one_fact_can_be_recorded_without_a_file(cli):
    words = "contract=007 date=2026-10-11 tariff=yamanashi-steam-boiler customer=見本=商事 site=1 index=0 max_flow=30"
    more = (
        "monthly_usage=3000 accepts_curtailment=yes equipment=steam_boiler,drying_furnace mains_works.date=2026-09-01"
    )
    assert cli("--user", "担当　一", "record", "applied", *words.split(), *more.split(), "mains_works.cost=5").code == 0
    (event,) = cli("history", "007", "--json").json
    assert (event["recorded_by"], event["record"]["customer"]) == ("担当　一", "見本=商事")
    assert event["record"]["mains_works"] == {"date": "2026-09-01", "cost": 5}
    refused = cli("record", "meter_read", "contract=007", "date=2026-11-10", "indx=3")
    assert (refused.code, "007: meter_read.indx" in refused.err) == (1, True)
    assert "user" in cli("--user", "\udcff", "head").err


def test_a_refusal_is_in_the_chosen_language_with_the_journals_own_names(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("YAKKAN_LANG", "ja")
    journal = write_journal(
        tmp_path / "bad.jsonl", retail(plan="clinic", set_discount=True, electricity_plan="他社").records
    )
    assert cli("import", journal.name).err == (
        "エラー: bad.jsonl:1: C1: applied.electricity_plan: "
        "電気セット割には「クリニックでんき」の電気プランが必要です [§4(1)]\n"
    )


def test_tables_stay_aligned_with_wide_characters_and_show_a_name_as_typed(cli, tmp_path):
    names = ["[bold]見本[/bold] :smile:", "ｶﾌﾞｼｷｶﾞｲｼｬ見本", "Plain"]
    cli(
        "import",
        write_journal(
            tmp_path / "j.jsonl", [retail(contract=f"C{n}", customer=x).records[0] for n, x in enumerate(names)]
        ),
    )
    rows = cli("contracts").out.splitlines()[2:]
    assert all(name in row for name, row in zip(names, rows, strict=True))
    assert len({cell_len(row[: row.index("tokyo-area-retail")]) for row in rows}) == 1


def test_an_invoice_bears_japans_date_whatever_the_hosts_zone(cli, tmp_path):
    story = retail(date="2026-04-10").months(1)
    cli("--today", LATER, "import", write_journal(tmp_path / "j.jsonl", story.journal()))
    japan = [(datetime.now(UTC) + timedelta(hours=9)).date().isoformat()]
    run_yakkan("run", "--through", "2026-05", cwd=tmp_path, env={"TZ": "Etc/GMT+12"})
    japan.append((datetime.now(UTC) + timedelta(hours=9)).date().isoformat())
    assert cli("invoices", "--json").json[0]["date"] in japan


def test_json_is_utf_8_even_in_an_ascii_locale(demo_db):
    ran = run_yakkan("--db", demo_db, "contracts", "OSAKA", "--json", env={"LC_ALL": "C", "PYTHONIOENCODING": "ascii"})
    assert json_lines(ran.stdout)[0]["customer"] == "見本バス株式会社"


def test_the_demo_shows_a_contracts_life_and_never_touches_a_real_ledger(cli, demo_db, tmp_path):
    ran = cli("--db", demo_db, "demo")
    assert "invented" in ran.out
    statements = {s["contract"]: s for s in cli("--db", demo_db, "statement", "--json").json}
    assert len({s["tariff"] for s in statements.values() if s["bills"]}) == 5
    assert [(t["max_flow"], t["next_floor"]) for t in statements["OSAKA-BUS"]["terms"]] == [(203, 230), (230, None)]
    assert "Curtailment discount" in ran.out
    assert all(words in ran.out for words in ("An emergency on 2026-02-18", "The renewal season", "105,270"))
    assert len({bill["customer"] for bill in statements["SENDAI-HOTEL"]["bills"]}) == 2
    assert "cancellation" in {charge["kind"] for charge in statements["TOKYO-DINER"]["charges"]}

    cli("--db", "real.db", "import", CASES / "published.jsonl")
    assert "real ledger" in cli("--db", "real.db", "demo").err


def test_output_goes_through_a_link_keeps_its_mode_and_never_replaces_part_of_a_ledger(cli, demo_db, tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    assert cli("--db", demo_db, "export", "--out", "link").code == 0
    assert (tmp_path / "link").is_symlink()
    assert ((tmp_path / "real").stat().st_mode & 0o777, b"OSAKA-BUS" in (tmp_path / "real").read_bytes()) == (
        0o600,
        True,
    )
    assert [cli("--db", demo_db, "export", "--out", f"{demo_db}{end}").code for end in ("", "-wal")] == [1, 1]


def test_a_json_object_stays_on_one_line_whatever_a_name_holds(cli, tmp_path):
    cli("import", write_journal(tmp_path / "j.jsonl", retail(customer="見本\u2028商事").records))
    assert cli("contracts", "--json").json[0]["customer"] == "見本\u2028商事"


def test_the_help_has_every_command_once_and_the_months_first(cli):
    names = [name for listed in TASKS.values() for name in listed.split()]
    assert sorted(names) == sorted(get_command(app).commands)
    shown = cli("--help").out
    assert shown.index("The month") < shown.index("  run ") < shown.index("Auditing")


@pytest.mark.parametrize("day", ["2026/2/10", "令和8年2月10日", "２０２６．２．１０", "20260210"])
def test_dates_and_months_are_read_as_in_a_sheet(cli, demo_db, day):
    db, usual = ("--db", demo_db), cli("--db", demo_db, "explain", "SENDAI-HOTEL", "2026-02-10", "--json").json
    assert cli(*db, "--today", day, "explain", "SENDAI-HOTEL", day, "--json").json == usual
    assert cli(*db, "record", "subsidy", "month=令和12年1月", "per_m3=1").code == 0
    assert cli(*db, "record", "call_noted", "account=SENDAI-HOTEL", f"date={day}", "note=確認").code == 0
    assert cli(*db, "accounts", "SENDAI-HOTEL", "--json").json[0]["notes"][-1]["date"] == "2026-02-10"
    assert "ambiguous" in cli(*db, "explain", "SENDAI-HOTEL", "2/10/26").err
