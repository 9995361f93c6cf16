"""A contract number that is free, and goes on from the ledger's own."""

import re
from collections import Counter

from sqlalchemy import func, select

from adapters.store import schema
from adapters.usecases.office import Office

FIRST = "C-0001"
_LOOKED_AT = 50
_LONGEST = 64
_NUMBERED = re.compile(r"(.*?)([0-9]+)([^0-9]*)").fullmatch
_c = schema.contracts.c


def free_number(office: Office, like: str = "") -> str:
    """Returns the next in the series of `like` or, if that has no digits, in the commonest among the latest
    contracts."""
    with office.store.reading() as log:
        latest = select(_c.id).order_by(_c.first_position.desc()).limit(_LOOKED_AT)
        models = [like] if _NUMBERED(like) else log.connection.scalars(latest).all()
        series = Counter((found[1], found[3]) for name in models if (found := _NUMBERED(name)))
        if not series:
            return FIRST
        prefix, suffix = series.most_common(1)[0][0]
        within = select(_c.id).where(_c.id >= f"{prefix}0", _c.id < f"{prefix}:")  # The colon follows 9.
        found_ids = (_NUMBERED(name) for name in log.connection.scalars(within))
        digits = (found[2] for found in found_ids if found and (found[1], found[3]) == (prefix, suffix))
        last = max(digits, key=lambda one: (int(one), len(one)), default="0")
    offered = f"{prefix}{int(last) + 1:0{len(last)}}{suffix}"
    return offered if len(offered) <= _LONGEST else ""


def is_taken(office: Office, number: str) -> bool:
    """Tells whether a contract has the number. A voided application keeps its number."""
    with office.store.reading() as log:
        return bool(log.connection.scalar(select(func.count()).where(_c.id == number)))
