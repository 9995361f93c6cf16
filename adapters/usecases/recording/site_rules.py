"""Rules between contracts: one live contract a site, and the bars on applying."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from adapters.store import schema
from adapters.store.log import Log
from adapters.store.read_tables import ContractRow, contract_rows
from domain.months import DAY, months_later
from domain.problems import Problem
from domain.records.agreement import Applied
from domain.reference import Reference
from domain.tariffs.rules import Bars
from domain.text import Text
from projections.statement import replay

OTHER_CONTRACTS_SEARCHED = 20
"""For arrears, of those under the same name."""
_c = schema.contracts.c


def with_site_mates(log: Log, ids: Sequence[str]) -> Iterator[tuple[ContractRow, list[ContractRow]]]:
    rows = [row for row in contract_rows(log.connection, _c.id.in_(ids)) if row.site]
    by_site: dict[str | None, list[ContractRow]] = defaultdict(list)
    for row in contract_rows(log.connection, _c.site.in_([row.site for row in rows])):
        by_site[row.site].append(row)
    return ((row, [mate for mate in by_site[row.site] if mate.id != row.id]) for row in rows)


def site_problems(row: ContractRow, mates: list[ContractRow], reference: Reference) -> Iterator[Problem]:
    """One contract may begin on the day on which another ends."""
    for mate in mates:
        assert row.starts
        assert mate.starts
        if (row.starts < (mate.ends or date.max) and mate.starts < (row.ends or date.max)) or row.starts == mate.starts:
            message = Text(
                f"{row.site} is under contract {mate.id} from {mate.starts}; a site has one live contract",
                f"{row.site} には {mate.starts} からの契約 {mate.id} があります。1つの需要場所に契約は1つです",
            )
            clause = _bars(row, reference).site_taken or _bars(mate, reference).site_taken
            yield Problem(message, "site", clause, row.id, "applied")


def application_warnings(
    log: Log, row: ContractRow, mates: list[ContractRow], reference: Reference, *, known_before: int, position: int
) -> Iterator[Problem]:
    """The terms say that the supplier may refuse, so these only warn, and an `override` answers them."""
    if row.replaces and not any(mate.id == row.replaces for mate in mates):
        message = Text(
            f"there is no contract {row.replaces} at this site", f"この需要場所に契約 {row.replaces} はありません"
        )
        yield Problem(message, "replaces", None, row.id, "applied")
    bars, found = _bars(row, reference), []
    if bars.within_a_year:
        found += [(message, bars.within_a_year) for message in _left_within_a_year(row, mates)]
    if bars.arrears and known_before:
        found += [(message, bars.arrears) for message in _arrears(log, row, reference, known_before, position)]
    application = log.contract(row.id, position).facts().first(Applied) if found else None
    if application and not application.override:
        for message, clause in found:
            en, ja = (
                f"{message.en}; give override a reason to accept it",
                f"{message.ja}。承諾する場合は override に理由を記入します",
            )
            yield Problem(Text(en, ja), "override", clause, row.id, "applied")


def _left_within_a_year(row: ContractRow, mates: list[ContractRow]) -> Iterator[Text]:
    for mate in mates:
        left = mate.left_early
        if not left or not row.starts or mate.supplier != row.supplier:
            continue
        changed_over = row.replaces == mate.id and row.starts <= left + DAY
        if left <= row.starts < months_later(left, 12) and not changed_over:
            yield Text(
                f"{mate.id} at this site was cancelled in mid-term on {left}, under a year before",
                f"この需要場所の契約 {mate.id} は {left} に中途解約され、1年を経過していません",
            )


def _arrears(log: Log, row: ContractRow, reference: Reference, known_before: int, position: int) -> Iterator[Text]:
    same = (_c.customer == row.customer) & (_c.supplier == row.supplier) & (_c.first_position <= known_before)
    others = [other.id for other in contract_rows(log.connection, same & (_c.id != row.id), OTHER_CONTRACTS_SEARCHED)]
    for contract in log.contracts(others, position) if others else ():
        account = replay(contract, reference).account
        if account and row.starts and (overdue := sum(item.overdue(row.starts) for item in account.open_items)):
            yield Text(
                f"{overdue:,} yen is overdue under {contract.id}",
                f"契約 {contract.id} に {overdue:,} 円の滞納があります",
            )


def _bars(row: ContractRow, reference: Reference) -> Bars:
    assert row.tariff
    assert row.starts
    return reference.edition_near(row.tariff, row.starts).bars
