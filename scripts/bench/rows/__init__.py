"""What is compared with what, and the targets. A group is a function that yields rows, under its name for `--only`."""

from collections.abc import Callable, Iterator

from scripts.bench.results import Row
from scripts.bench.rows import bulk, clients, interactive, monthly, pdfs
from scripts.bench.workbench import Workbench

GROUPS: dict[str, Callable[[Workbench], Iterator[Row]]] = {
    "import": bulk.importing,
    "replay": bulk.replaying,
    "statements": bulk.printing,
    "stock": bulk.beside_stock,
    "cores": bulk.two_cores,
    "growth": bulk.growth,
    "run": monthly.runs,
    "pdfs": pdfs.pdfs,
    "page": interactive.page,
    "explain": interactive.explanation,
    "whatif": interactive.what_if,
    "help": interactive.start_up,
    "clients": clients.clients,
}
