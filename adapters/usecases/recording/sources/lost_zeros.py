"""A spreadsheet makes 101 of the id 000101. Here it is traced back."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import chain

from sqlalchemy import select

from adapters.batching import batches
from adapters.store import schema
from adapters.store.log import Log
from domain.problems import Problem
from domain.text import Text


def candidates(log: Log, ids: Iterable[str], arriving: Collection[str]) -> dict[str, list[str]]:
    """Returns, for each id that is no contract, in the ledger or among those `arriving`, the ones that it may have
    been.
    """
    c, unknown = schema.contracts.c, defaultdict(list)
    for some in batches(name for name in ids if name.isdigit() and name not in arriving):
        for name in set(some).difference(log.connection.scalars(select(c.id).where(c.id.in_(some)))):
            unknown[name.lstrip("0")].append(name)
    if not unknown:
        return {}
    found = defaultdict(set)
    for whole in chain(log.connection.scalars(select(c.id).where(c.id.like("0%"), c.starts.is_not(None))), arriving):
        for name in unknown.get(whole.lstrip("0"), ()):
            if len(whole) > len(name):
                found[name].add(whole)
    return {name: sorted(wholes) for name, wholes in found.items()}


def taken_for(name: str, whole: str) -> Problem:
    en = f"there is no contract {name}; it is read as {whole}, whose leading zeros were lost"
    ja = f"契約 {name} はないため、先頭の 0 が落ちた {whole} として読みます"
    return Problem(Text(en, ja), "contract", contract=whole)


def and_others(count: int) -> Problem:
    en = f"{count:,} more ids had lost their leading zeros, and each is read as the one contract that fits"
    return Problem(Text(en, f"ほか {count:,} 件の契約番号も、先頭の 0 を補って読みます"), "contract")


def in_doubt(name: str, wholes: Sequence[str]) -> Problem:
    en = f"there is no contract {name}; if it lost its leading zeros, it may be {' or '.join(wholes)}; write it in full"
    ja = f"契約 {name} はありません。先頭の 0 が落ちたのであれば {'、'.join(wholes)} のどれかです。0 も書いてください"
    return Problem(Text(en, ja), "contract", contract=name)
