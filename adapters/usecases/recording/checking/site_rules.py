"""Rules between contracts: one live contract a site, and the bars on applying."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date

from adapters.store import codec, schema
from adapters.store.contracts.read_tables import ContractRow, contract_rows
from adapters.usecases.parallel.partitions import Partition
from adapters.usecases.recording.outcome import Placed, Tally
from domain.contract.aggregate import Contract
from domain.events import Decision
from domain.months import DAY, months_later
from domain.problems import Problem, doubt
from domain.records.agreement import Applied
from domain.reference import Reference
from domain.site.tenancy import site_key
from domain.tariffs.rules import Bars
from domain.text import Text
from projections.policies.deciding import Verdict
from projections.receivables import standing
from projections.statement import replay

OTHER_CONTRACTS_SEARCHED = 20
"""For arrears, of those under the same name."""
_c = schema.contracts.c


def check(
    partition: Partition,
    rows: Sequence[ContractRow],
    changed: Sequence[tuple[Verdict, Placed]],
    tally: Tally,
    *,
    known_before: int,
    after: Callable[[Contract], Contract],
) -> None:
    """Checks each contract whose site or dates change against the others there. `rows` are the page's new ones."""
    new, by_site = {row.id: row for row in rows}, defaultdict[str, list[ContractRow]](list)
    sites = {site_key(row.site) for row in rows if row.site}
    stored = {
        row.id: row for row in contract_rows(partition.log.connection, _c.id.in_(partition.log.linked("site", sites)))
    }
    partition.log.versions([codec.contract_stream(name) for name in stored.keys() - new.keys()])
    for known in sorted((stored | new).values()):
        by_site[site_key(known.site or "")].append(known)
    for verdict, own in changed:
        row, timeline = new.get(verdict.before.id), verdict.timeline
        if not (row and row.site and timeline) or (row.id in stored and stored[row.id][2:] == row[2:]):
            continue
        mates, application = [one for one in by_site[site_key(row.site)] if one is not row], timeline.application
        applied, found = any(record is application for record in verdict.decision.accepted), Decision()
        for message, mate in _overlaps(row, mates, partition.reference):
            # Format 1 took two spellings of a site for two sites, and let both run.
            stood = row.site != mate.site and (not applied or application.carried_over)
            (found.warnings if stood else found.problems).append(message)
        if applied:
            arrears = _arrears(partition, row, known_before, after)
            found.warnings += _unknown_predecessor(row, mates)
            found.doubts += _bars_against(application, row, mates, partition.reference, arrears)
        tally.add(found, [one for one in own if isinstance(one[0], Applied)] or own)


def overlap(one: ContractRow, other: ContractRow) -> bool:
    """Tells whether two contracts run at once. One contract may begin on the day on which another ends."""
    assert one.starts
    assert other.starts
    return (
        one.starts < (other.ends or date.max) and other.starts < (one.ends or date.max)
    ) or one.starts == other.starts


def _overlaps(
    row: ContractRow, mates: list[ContractRow], reference: Reference
) -> Iterator[tuple[Problem, ContractRow]]:
    for mate in (mate for mate in mates if overlap(row, mate)):
        message = Text(
            f"{row.site} is under contract {mate.id} from {mate.starts}; a site has one live contract",
            f"{row.site} には {mate.starts} からの契約 {mate.id} があります。1つの需要場所に契約は1つです",
        )
        clause = _bars(row, reference).site_taken or _bars(mate, reference).site_taken
        yield Problem(message, "site", clause, row.id, "applied"), mate


def _unknown_predecessor(row: ContractRow, mates: list[ContractRow]) -> Iterator[Problem]:
    if row.replaces and not any(mate.id == row.replaces for mate in mates):
        message = Text(
            f"there is no contract {row.replaces} at this site", f"この需要場所に契約 {row.replaces} はありません"
        )
        yield Problem(message, "replaces", None, row.id, "applied")


def _bars_against(
    application: Applied, row: ContractRow, mates: list[ContractRow], reference: Reference, arrears: Iterator[Text]
) -> Iterator[Problem]:
    """Gives the bars on an application. The terms say that the supplier may refuse, so it may also accept."""
    bars = _bars(row, reference)
    for clause, messages in ((bars.within_a_year, _left_within_a_year(row, mates)), (bars.arrears, arrears)):
        if clause:
            yield from (doubt(application, message.en, message.ja, clause=clause) for message in messages)


def _left_within_a_year(row: ContractRow, mates: list[ContractRow]) -> Iterator[Text]:
    for mate in mates:
        left = mate.left_early
        if not left or not row.starts or mate.supplier != row.supplier:
            continue
        changed_over = any(
            other.replaces == mate.id and other.starts and other.starts <= left + DAY for other in (row, *mates)
        )
        if left <= row.starts < months_later(left, 12) and not changed_over:
            yield Text(
                f"{mate.id} at this site was cancelled in mid-term on {left}, under a year before",
                f"この需要場所の契約 {mate.id} は {left} に中途解約され、1年を経過していません",
            )


def _arrears(
    partition: Partition, row: ContractRow, known_before: int, after: Callable[[Contract], Contract]
) -> Iterator[Text]:
    same = (_c.customer == row.customer) & (_c.supplier == row.supplier) & (_c.first_position <= known_before)
    others = (
        contract_rows(partition.log.connection, same & (_c.id != row.id), OTHER_CONTRACTS_SEARCHED)
        if known_before
        else []
    )
    for contract in partition.contracts([other.id for other in others]):
        account = replay(after(contract), partition.reference).account  # The same import may pay them.
        if row.starts and (overdue := sum(debt.open for debt in standing.overdue(account, row.starts))):
            yield Text(
                f"{overdue:,} yen is overdue under {contract.id}",
                f"契約 {contract.id} に {overdue:,} 円の滞納があります",
            )


def _bars(row: ContractRow, reference: Reference) -> Bars:
    assert row.tariff
    assert row.starts
    return reference.edition_near(row.tariff, row.starts).bars
