"""The records for what was said on a call: a note on the account, or a promise to pay on its contracts."""

from collections.abc import Mapping, Sequence
from typing import Any

from adapters.usecases.contracts import accounts, calls
from adapters.usecases.office import Office
from domain.problems import NotFound, Refused
from domain.records.accounts import CallNoted
from domain.records.base import Day, Frozen, Grounds, Identifier, Record
from domain.records.parsing import parse_model
from domain.records.payments import PaymentPromised


class Said(Frozen):
    """With `until` it is a promise to pay: for `contract`, or else for each contract that has an open invoice."""

    note: Grounds
    date: Day | None = None
    until: Day | None = None
    contract: Identifier | None = None


def noted(office: Office, account: str, fields: Mapping[str, Any]) -> list[Record]:
    said, known = parse_model(Said, dict(fields)), accounts.view(office, account)
    day, note = said.date or office.today, said.note.strip()
    if day > office.today:
        raise Refused.because("lies in the future", "未来の日付です", field="date")
    if not known["balance"] and (moved := _moved_to(account, known["contracts"])):
        en, ja = (
            f"contract {account} is billed to {moved}; note it there",
            f"契約 {account} の請求先は {moved} です。そちらに記録してください",
        )
        raise Refused.because(en, ja, field="account")
    if not said.until:
        if said.contract:
            en, ja = "is needed too, since only a promise names a contract", "契約を指定するときは必要です"
            raise Refused.because(en, ja, field="until")
        return [CallNoted(account=account, date=day, note=note)]
    own = [one["contract"] for one in known["contracts"] if one["current"]]
    if said.contract and said.contract not in own:
        en, ja = f"account {account} has no contract {said.contract}", f"請求先 {account} の契約ではありません"
        raise Refused.because(en, ja, field="contract")
    owing = {said.contract} if said.contract else {one["contract"] for one in known["open_invoices"]}
    if not (promising := [name for name in own if name in owing]):
        en, ja = "no invoice is open, so name the contract", "未入金の請求書がありません。契約を指定してください"
        raise Refused.because(en, ja, field="contract")
    return [PaymentPromised(contract=name, date=day, until=said.until, note=note) for name in promising]


def _moved_to(account: str, contracts: Sequence[Mapping[str, Any]]) -> str | None:
    """Returns the account that a contract has joined.

    A contract is its own account until it joins another, and nobody looks at the one that it left.
    """
    if any(contract["current"] for contract in contracts):
        return None
    return next((contract["account"] for contract in contracts if contract["contract"] == account), None)


def retraction(office: Office, account: str, position: int) -> list[Record]:
    """Returns the record that takes a note back. A promise is a contract's fact, and is voided instead."""
    with office.store.reading() as log:
        for name in {account, *log.linked("account", [account])}:  # A contract was once an account of its own.
            for event in calls.standing(log, name):
                if event.position == position:
                    return [event.record.model_copy(update={"retracts": True})]
    raise NotFound.because(
        f"account {account} has no call note at position {position}",
        f"請求先 {account} に位置 {position} の応対記録はありません",
        field="position",
    )
