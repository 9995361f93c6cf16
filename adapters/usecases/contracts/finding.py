"""Finds contracts by words, tariff and standing."""

from adapters import views
from adapters.batching import batches
from adapters.choices import Standing
from adapters.store import schema
from adapters.store.contracts.directory import find_contracts
from adapters.store.contracts.read_tables import contract_rows
from adapters.usecases.office import Office
from adapters.usecases.summarising import every_summary, summaries_of


def search(
    office: Office,
    words: str = "",
    *,
    tariff: str | None = None,
    standing: Standing | None = None,
    offset: int = 0,
    limit: int | None = None,
) -> tuple[list[views.Json], int]:
    """Returns a page of those that match, and how many do."""
    live_on, ended_by = (office.today if standing == one else None for one in ("live", "ended"))
    with office.store.reading() as log:
        found, page = find_contracts(log, words, tariff=tariff, live_on=live_on, ended_by=ended_by), []
        if standing == "cut_off":
            cut_off = {name for name, summary in every_summary(log) if summary.cut_off}
            found = [name for name in found if name in cut_off]
        for some in batches(found[offset:][:limit]):
            rows = {row.id: row for row in contract_rows(log.connection, schema.contracts.c.id.in_(some))}
            summaries = summaries_of(log, some)
            page += [views.contract(rows[name], summaries[name].cut_off) for name in some]
    return page, len(found)
