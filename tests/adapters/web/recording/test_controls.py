"""The limit and the undoing of an import, by the pages, the API and the command line."""

import json
import pickle
from dataclasses import replace

import pytest

from adapters.store import office_tables
from adapters.usecases.approvals import workflow
from adapters.usecases.login import system_login
from adapters.usecases.recording.weighing import requesting
from adapters.web.access import users
from tests.adapters.web.support import LIMIT, PASSWORD, PAYMENT, Person, last_event, load, position
from tests.support import NEUTRAL_FUEL, fact, steam_boiler, write_journal
from yakkan import AwaitsApproval, Ledger

LOWER = fact("reading_corrected", "2027-01-10", index=8000)
"""1,000 m³ less, at January's 112.99 yen."""
ORDER = {"date": "2026-12-12", "hours": "48", "percent": "50"}


def journal(*records):
    return "\n".join(map(json.dumps, records))


def newest_batch(clerk):
    return clerk.get("/imports").json()["items"][0]["batch"]


def test_the_limit_is_seen_and_set_on_a_page_and_only_lowered_alone(app, clerk):
    assert "not set" in clerk.open("/approvals").text
    admin = Person(app, "admin", "admin")
    assert "100,000 yen" in clerk.open("/approvals").text
    assert "100,000 yen" in admin.enter(LIMIT).text
    assert "5,000 yen" in admin.enter(LIMIT | {"yen": 5000}).text
    assert "raises or removes" in admin.enter(LIMIT | {"yen": ""}).text
    assert "#1 Office setting" in clerk.open("/approvals").text


def test_a_request_shows_its_yen_and_door_and_so_does_its_event(clerk, approver, office):
    load(office, LIMIT)
    assert clerk.record(LOWER).status_code == 202
    assert "112,990 clerk (API)" in approver.open("/approvals").text
    approver.call("/approvals/1/approve")
    assert "clerk (API) approved by approver" in clerk.open("/contracts/C1").text
    clerk.finished(clerk.call("/runs", {"through": "2026-11"}))
    assert last_event(office).door == "api"
    clerk.awaited(clerk.send("/run", {"through": "2026-12", "_once": "1"}))
    assert last_event(office).door == "web"


def test_a_curtailment_over_the_limit_waits(clerk, office):
    load(office, LIMIT | {"yen": 100})
    start, answer = position(office), clerk.call("/curtailments", ORDER)
    assert (answer.status_code, answer.json()["approval"]) == (202, 1)
    assert "Sent for approval" in clerk.confirm(clerk.open("/curtailments", **ORDER)).text
    assert position(office) == start


def test_a_job_over_the_limit_is_done_and_names_its_request(clerk, monkeypatch):
    def over(*arguments, **options):
        raise pickle.loads(pickle.dumps(requesting.waiting(7, [])))  # As from a job's own process.

    monkeypatch.setattr("adapters.web.jobs.files.read_result", over)
    job = clerk.finished(clerk.call("/debit-results", content="result"))
    assert (job["status"], job["approval"], job["errors"]) == ("done", 7, [])
    assert "Request #7" in clerk.open(f"/jobs/{job['id']}").text


@pytest.mark.both_databases
def test_an_import_is_undone_from_the_upload_page(clerk, approver):
    before = clerk.get("/contracts/C1/statement").json()
    price = {"type": "fuel_prices", "window_end": "2026-08", "lng": NEUTRAL_FUEL["yamanashi-steam-boiler"] + 5000}
    read_again = LOWER | {"index": 10_000}
    clerk.confirm(clerk.upload("wrong.jsonl", journal(PAYMENT, price | {"corrects": True}, read_again)))
    address = f"/imports/{newest_batch(clerk)}/undo"
    assert address in [one["href"] for one in clerk.open("/uploads").all("a")]
    assert clerk.check(address, note=" ").status == 422
    effect = clerk.call(address, {"note": "別の地区"}, dry_run=True).json()["effect"]
    assert (effect["total"]["after"], effect["balance"]["after"]) == (before["total"], before["balance"])
    clerk.confirm(clerk.check(address, note="別の地区"))
    for shown in (approver.open("/approvals"), approver.open("/approvals/1")):
        assert "#1 Import undone" in shown.text
        assert "wrong.jsonl Why 別の地区" in shown.text
    assert "wrong.jsonl" in approver.confirm(shown, "/approvals/1/approve").text
    assert clerk.get("/contracts/C1/statement").json() == before
    assert "Undone clerk" in clerk.open("/uploads").text
    assert clerk.call(address, {"note": "もう一度"}).status_code == 409


def test_an_undo_needs_a_note_and_names_what_rests_on_the_batch(clerk, office):
    application, reading = steam_boiler(contract="C2").months(1).records
    clerk.call("/uploads", content=journal(application), name="new.jsonl")
    address = f"/imports/{newest_batch(clerk)}/undo"
    assert [clerk.call(address, {"note": note}).status_code for note in ("", "x" * 5000)] == [422, 422]
    load(office, reading)
    assert "C2 Meter reading: the record of 2026-11-10" in clerk.check(address, note="誤り").text


@pytest.fixture
def as_login(cli, location, office, monkeypatch, tmp_path):
    load(office, LIMIT)
    office_tables.prepare(office.store)
    for name, role in [("taro", "approver"), ("hanako", "approver"), ("jiro", "clerk"), ("gone", "admin")]:
        users.add(office, name, role, PASSWORD)
    users.change(office, "gone", disabled=True)

    def run(login, *arguments):
        monkeypatch.setattr("adapters.usecases.login.system_login", lambda: login)
        return cli("--db", location, "--today", "2027-01-16", *arguments)

    assert (
        "request 1" in run("Taro", "--user", "someone", "import", write_journal(tmp_path / "lower.jsonl", [LOWER])).err
    )
    return run


@pytest.mark.both_databases
def test_on_the_command_line_only_another_login_with_the_role_approves(as_login, office):
    (asked,) = as_login("jiro", "approvals", "--json").json
    assert (asked["lowered"], asked["door"], asked["login"]) == (112_990, "cli", "Taro")
    for login in ("Taro", "taro", "jiro", "gone", "stranger"):
        assert as_login(login, "--user", "hanako", "approve", 1).code == 1
    assert "-112,990" in as_login("jiro", "approve", 1, "--dry-run").out
    assert "Recorded 1" in as_login("hanako", "--user", "boss", "approve", 1).out
    assert last_event(office).author == ("someone", "hanako", "cli", "Taro")
    assert "someone (cli, login Taro) / hanako" in as_login("jiro", "history", "C1").out
    assert as_login("jiro", "approvals", "--json").json == []


@pytest.mark.parametrize(("login", "status"), [("hanako", "rejected"), ("Taro", "withdrawn")])
def test_on_the_command_line_a_request_is_rejected_or_withdrawn(as_login, login, status):
    assert as_login("jiro", "--user", "someone", "reject", 1, "--reason", "誤り").code == 1
    assert as_login(login, "reject", 1, "--reason", "誤り", "--json").json[0]["status"] == status


def test_a_file_from_the_command_line_is_shown_on_the_pages(as_login, approver):
    shown = approver.open("/approvals/1")
    assert "someone (command line, login Taro)" in shown.text
    assert "by 112,990 yen" in shown.text
    assert json.loads(approver.get("/approvals/1/file").text)["index"] == 8000


def test_the_environment_cannot_change_the_login(monkeypatch):
    login = system_login()
    monkeypatch.setenv("LOGNAME", "hanako")
    assert system_login() == login


@pytest.mark.both_databases
def test_whoever_runs_a_program_cannot_approve_its_request(office, location):
    with Ledger(location, user="script") as ledger:
        assert ledger.approvals() == []
        ledger.record(LIMIT)
        with pytest.raises(AwaitsApproval):
            ledger.on("2027-01-16").record(LOWER)
        (asked,) = ledger.approvals()
    assert workflow.is_own(replace(office, user=system_login()), asked)
