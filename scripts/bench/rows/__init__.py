"""What is compared with what, and the targets. A group is a function that yields rows, under its name for `--only`."""

from collections.abc import Callable, Iterator

from scripts.bench.results import Row
from scripts.bench.rows import bulk, clients, interactive, invoiced, large, matching, monthly, moving_in, office, pdfs
from scripts.bench.workbench import Workbench

GROUPS: dict[str, Callable[[Workbench], Iterator[Row]]] = {
    "chores": monthly.chores,
    "release": monthly.beside_release,
    "verify": office.verifying,
    "credit": office.moving_credit,
    "todo": office.before_the_readings,
    "debits": office.debiting,
    "month": large.month,
    "invoiced": invoiced.reading,
    "disk": monthly.disk,
    "statement": interactive.one_statement,
    "import": bulk.importing,
    "replay": bulk.replaying,
    "cores": bulk.two_cores,
    "growth": bulk.growth,
    "moving-in": moving_in.moving_in,
    "matching": matching.matching,
    "pdfs": pdfs.pdfs,
    "printing": pdfs.at_scale,
    "page": interactive.page,
    "explain": interactive.explanation,
    "whatif": interactive.what_if,
    "help": interactive.start_up,
    "clients": clients.on_sqlite,
    "clients-postgresql": clients.on_postgresql,
}
