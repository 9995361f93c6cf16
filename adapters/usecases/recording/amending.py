"""Completes a sheet's row, or a typed record, with the details on record that it does not name."""

from collections import defaultdict
from typing import TypeVar

from adapters.store.log import Log
from domain.problems import Refused, problem
from domain.records.accounts import NAME_ON_RECORD, Payer, payer_on
from domain.records.base import Record
from domain.records.reference_data import Issuer

Kind = TypeVar("Kind", bound=Record)
_ITS_OWN = {"note", "reference", "corrects"}


class Amender:
    """A later row builds on the earlier ones of its import."""

    def __init__(self) -> None:
        self._payers, self._issuers = defaultdict[str, list[Payer]](list), list[Record]()

    def completed(self, log: Log, record: Record) -> Record:
        if isinstance(record, Payer):
            known = [*log.payers([record.account]).get(record.account, ()), *self._payers[record.account]]
            whole = _with(record, payer_on(known, record.date))
            if whole.name == NAME_ON_RECORD:
                raise Refused(
                    problem(record, "is required for a new account", "新しい請求先には必須です", field="name")
                )
            self._payers[record.account].append(whole)
            return whole
        if isinstance(record, Issuer):
            self._issuers.append(_with(record, log.reference().supposing(self._issuers).replaced_by(record)))
            return self._issuers[-1]
        if record.type in ("subsidy", "general_rates") and vars(record)["corrects"]:
            return _with(record, log.reference().replaced_by(record))
        return record


def _with(record: Kind, old: Record | None) -> Kind:
    named = {name for name in record.model_fields_set if getattr(record, name) != NAME_ON_RECORD} | _ITS_OWN
    return record.model_copy(update={name: value for name, value in old if name not in named}) if old else record
