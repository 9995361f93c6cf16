"""Rules between contracts: one live contract a site, and the bars on applying."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from adapters.store import schema
from adapters.store.log import Log
from adapters.store.read_tables import ContractRow, contract_rows
from adapters.store.writer import Writer
from domain.months import DAY, months_later
from domain.problems import Problem
from domain.records.agreement import Applied
from domain.reference import Reference
from domain.site.tenancy import site_key
from domain.tariffs.rules import Bars
from domain.text import Text
from projections.receivables import standing
from projections.statement import replay

OTHER_CONTRACTS_SEARCHED = 20
"""For arrears, of those under the same name."""
_c = schema.contracts.c


def with_site_mates(log: Log, ids: Sequence[str]) -> Iterator[tuple[ContractRow, list[ContractRow]]]:
    rows = [(row, site_key(row.site)) for row in contract_rows(log.connection, _c.id.in_(ids)) if row.site]
    by_site: dict[str, list[ContractRow]] = defaultdict(list)
    for row in contract_rows(log.connection, _c.id.in_(log.linked("site", {key for _, key in rows}))):
        by_site[site_key(row.site or "")].append(row)
    return ((row, [mate for mate in by_site[key] if mate.id != row.id]) for row, key in rows)


def overlap(one: ContractRow, other: ContractRow) -> bool:
    """One contract may begin on the day on which another ends."""
    assert one.starts
    assert other.starts
    return (
        one.starts < (other.ends or date.max) and other.starts < (one.ends or date.max)
    ) or one.starts == other.starts


def overlaps(
    log: Writer, row: ContractRow, mates: list[ContractRow], reference: Reference, *, applied: bool
) -> Iterator[tuple[Problem, bool]]:
    """Each with whether it only warns: format 1 took two spellings of a site for two sites, and let both run."""
    for mate in (mate for mate in mates if overlap(row, mate)):
        message = Text(
            f"{row.site} is under contract {mate.id} from {mate.starts}; a site has one live contract",
            f"{row.site} には {mate.starts} からの契約 {mate.id} があります。1つの需要場所に契約は1つです",
        )
        clause = _bars(row, reference).site_taken or _bars(mate, reference).site_taken
        application = log.contract(row.id, log.position).facts().first(Applied)
        stood = not applied or (application and application.carried_over)
        yield Problem(message, "site", clause, row.id, "applied"), bool(row.site != mate.site and stood)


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
        if row.starts and (overdue := sum(debt.open for debt in standing.overdue(account, row.starts))):
            yield Text(
                f"{overdue:,} yen is overdue under {contract.id}",
                f"契約 {contract.id} に {overdue:,} 円の滞納があります",
            )


def _bars(row: ContractRow, reference: Reference) -> Bars:
    assert row.tariff
    assert row.starts
    return reference.edition_near(row.tariff, row.starts).bars
