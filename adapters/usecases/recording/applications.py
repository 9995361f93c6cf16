"""Checks an application that is still being filled in against its tariff's conditions."""

from collections.abc import Mapping
from typing import Any

from adapters.usecases.contracts.editions import usable_reference
from adapters.usecases.office import Office
from adapters.views import Json
from domain.contract.checks.conditions import findings
from domain.problems import Refused
from domain.records.agreement import Applied
from domain.records.parsing import parse_model
from domain.text import Language


def conditions(office: Office, fields: Mapping[str, Any], language: Language = "en") -> list[Json]:
    """Checks an application against each of its tariff's conditions.

    `met` is None, and `waits_for` names the fields, while a figure that a condition measures is missing.
    """
    application = _as_far_as_readable(office, fields)
    edition = usable_reference(office).edition_near(application.tariff, application.date)
    missing = [name for name in edition.required_fields if getattr(application, name) is None]
    shown = []
    for found in findings(edition, application):
        waiting = missing if found.field in edition.required_fields else []
        judged = {"met": None, "demand": None} if waiting else {"met": found.met, "demand": found.demand(language)}
        shown.append({"clause": found.clause, "field": found.field, **judged, "waits_for": waiting})
    return shown


def _as_far_as_readable(office: Office, fields: Mapping[str, Any]) -> Applied:
    """Completes a half-typed application with stand-ins.

    No condition looks at the fields that stand in here. Only the tariff cannot be done without.
    """
    stand_ins = {"contract": "-", "customer": "-", "site": "-", "index": 0, "date": office.today}
    try:
        return parse_model(Applied, {**stand_ins, **fields})
    except Refused as refusal:
        unreadable = {(found.field or "").partition(".")[0] for found in refusal.problems} - {"tariff"}
        return parse_model(Applied, stand_ins | {name: v for name, v in fields.items() if name not in unreadable})
