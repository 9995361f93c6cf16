"""料金改定: an edition made from new prices, and what it does to every customer's usual bill."""

from collections.abc import Mapping
from datetime import date
from functools import partial
from typing import Any

from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from adapters.views import Json
from domain.problems import Refused
from domain.records.parsing import parse_model
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.text import Text
from projections.notices import Revision

FAR = 30
"""Percent. A usual bill that moves by more suggests a slip of the keys."""
Place = tuple[str | int, ...]


def latest(reference: Reference, tariff: str) -> Edition:
    """Returns the tariff's last edition, which must revise another."""
    edition = reference.edition_near(tariff, date.max)
    if len(reference.editions[tariff]) < 2:
        raise Refused.because(f"{tariff} has not been revised", f"約款 {tariff} は改定されていません", field="tariff")
    return edition


def revised(edition: Edition, since: date, figures: Mapping[Place, object], clause: str | None) -> Edition:
    """Returns the edition with new figures. With a `clause`, it splits the period that it falls in."""
    if since <= edition.date:
        en, ja = (
            f"must be after the last edition, of {edition.date}",
            f"現行の版の実施日 {edition.date} より後にしてください",
        )
        raise Refused.because(en, ja, field="date")
    data: Any = edition.model_dump(mode="json", exclude={"corrects", "source"})
    for (*way, last), figure in figures.items():
        part = data
        for step in way:
            part = part[step]
        part[last] = figure
    return parse_model(Edition, data | {"date": since, "transition": clause and {"clause": clause, "apportion": True}})


def effect(office: Office, edition: Edition) -> Json:
    """Prices each customer's usual bill before and after.

    A customer without a month that can be priced has no figures.
    """
    partitions = over_portfolio(office, partial(_typical_bills, edition=edition), Text("Pricing", "試算"))
    rows = [row for partition in partitions for row in partition]
    priced = [row for row in rows if row["before"] is not None]
    return {
        "customers": rows,
        "before": sum(row["before"] for row in priced),
        "after": sum(row["after"] for row in priced),
        "dearer": sum(row["after"] > row["before"] for row in priced),
        "cheaper": sum(row["after"] < row["before"] for row in priced),
        "far": sum(abs(row["after"] - row["before"]) * 100 > row["before"] * FAR for row in priced),
        "unpriced": len(rows) - len(priced),
    }


def _typical_bills(partition: Partition, *, edition: Edition) -> list[Json]:
    revision, rows = Revision(edition, partition.reference), []
    for contract in partition.contracts():
        if (timeline := contract.best_timeline(partition.reference)) and revision.reaches(timeline):
            typical = revision.typical(timeline)
            figures = {name: typical and getattr(typical, name) for name in ("months", "usage", "before", "after")}
            rows.append({"contract": contract.id, "customer": timeline.customer_on(edition.date), **figures})
    return rows
