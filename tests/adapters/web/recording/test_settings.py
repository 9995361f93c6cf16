"""Settings in the ledger, through the page and the API."""

import json

import pytest

from adapters.usecases.contracts.statements import current_reference
from adapters.usecases.recording import settings
from tests.adapters.desk import SETTINGS, SUPPLIER
from tests.adapters.web.support import Person, load, position

OURS = f"collectors.{SUPPLIER}"
COLLECTOR = SETTINGS.collectors[SUPPLIER].model_dump(exclude_none=True)
TYPED = {f"{OURS}.{name}": value for name, value in COLLECTOR.items()}
RECORDS = [
    {"type": "setting", "setting": "fee_limit", "yen": 880},
    {"type": "collector", "supplier": SUPPLIER, "collector": COLLECTOR},
    {"type": "chart_of_accounts", "chart": {"bank": "当座預金"}},
]


@pytest.fixture
def admin(app):
    return Person(app, "admin", "admin")


@pytest.mark.both_databases
def test_what_is_typed_holds_at_once_and_only_changes_are_recorded(admin, office):
    start = position(office)
    admin.check("/settings", **TYPED, **{"accounts.bank": "当座預金", "figures.reminder_days": "０"})
    assert current_reference(office).collectors == SETTINGS.collectors
    assert (current_reference(office).chart.bank, settings.shown(office)["reminder_days"]) == ("当座預金", 0)
    admin.check("/settings")
    assert position(office) == start + 3
    admin.check("/settings", **dict.fromkeys([*TYPED, "figures.reminder_days"], ""))
    assert (settings.shown(office)["collectors"], settings.shown(office)["reminder_days"]) == ({}, None)


@pytest.mark.parametrize("control", [f"{OURS}.bank_code", "accounts.sales", "figures.stop_days"])
def test_a_mistake_is_shown_at_its_control(admin, office, control):
    start, shown = position(office), admin.check("/settings", **TYPED | {control: "=1"})
    assert f'href="#f-{control}"' in shown.response.text
    assert position(office) == start


def test_a_stale_form_undoes_nothing(admin, office):
    stale = admin.open("/settings").sends
    load(office, *RECORDS)
    admin.send("/settings", stale | {"accounts.fees": "雑費"})
    now = settings.shown(office)
    assert (now["fee_limit"], now["accounts"]["bank"], now["accounts"]["fees"]) == (880, "当座預金", "雑費")
    assert SUPPLIER in now["collectors"]


@pytest.mark.both_databases
@pytest.mark.parametrize("change", [{f"{OURS}.account_number": "7"}, {f"{OURS}.code": "7"}, dict.fromkeys(TYPED, "")])
def test_under_a_limit_another_bank_account_waits_for_an_approver(admin, approver, office, change):
    load(office, RECORDS[1], {"type": "setting", "setting": "approval_limit", "yen": 1000})
    assert admin.check("/settings", **{f"{OURS}.name": "ベツメイ"}).response.url.path == "/settings"
    before = settings.shown(office)
    assert admin.check("/settings", **change).response.url.path == "/approvals/1"
    assert settings.shown(office) == before
    assert approver.call("/approvals/1/approve", {}).status_code == 200
    assert settings.shown(office) != before


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record["type"])
def test_only_an_administrator_hands_in_a_setting(admin, approver, office, record):
    assert approver.record(record).status_code == approver.record(record, dry_run=True).status_code == 403
    assert approver.call("/uploads", content=json.dumps(record), name="one.jsonl").status_code == 403
    assert admin.record(record).json()["recorded"] == 1
