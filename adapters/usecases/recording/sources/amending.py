"""Completes a sheet's row, or a typed record, with the details on record that it does not name."""

from datetime import date
from typing import TypeVar

from adapters.store.log import Log
from domain.problems import Refused, problem
from domain.records.accounts import Payer
from domain.records.base import Record
from domain.records.parsing import ON_RECORD
from domain.records.reference_data import Issuer

Kind = TypeVar("Kind", bound=Record)
Details = Payer | Issuer
_ITS_OWN = {"note", "reference", "corrects", "date"}


class Amender:
    """A later row builds on the earlier ones of its import."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, str], dict[date, Details]] = {}

    def completed(self, log: Log, record: Record) -> list[Record]:
        """Returns the whole record, and then those of later dates that would otherwise bring an old detail back."""
        if record.type in ("subsidy", "general_rates") and vars(record)["corrects"]:
            return [_with(record, log.reference().replaced_by(record))]
        if not isinstance(record, Details):
            return [record]
        known = self._details_of(log, record)
        old = known.get(max((day for day in known if day <= record.date), default=min(known, default=date.min)))
        if not old and (missing := ON_RECORD[record.type].keys() - record.model_fields_set):
            en, ja = "is required, since none is on record", "未登録のため必須です"
            raise Refused(*(problem(record, en, ja, field=name) for name in sorted(missing)))
        found = [whole := _with(record, old)]
        changed = {name: was for name, was in old or () if name not in _ITS_OWN and getattr(whole, name) != was}
        for later in (known[day] for day in sorted(known) if day > record.date):
            if changed := {name: was for name, was in changed.items() if getattr(later, name) == was}:
                found.append(
                    later.model_copy(update={name: getattr(whole, name) for name in changed} | {"corrects": True})
                )
        known |= {one.date: one for one in found}
        return [*found]

    def _details_of(self, log: Log, record: Details) -> dict[date, Details]:
        owner = record.account if isinstance(record, Payer) else record.supplier
        if (record.type, owner) not in self._known:
            stored: list[Details] = (
                [*log.payers([owner]).get(owner, ())]
                if isinstance(record, Payer)
                else [*log.reference().issuers.get(owner, {}).values()]
            )
            self._known[record.type, owner] = {one.date: one for one in stored}
        return self._known[record.type, owner]


def _with(record: Kind, old: Record | None) -> Kind:
    named = record.model_fields_set | _ITS_OWN
    return record.model_copy(update={name: value for name, value in old or () if name not in named})
