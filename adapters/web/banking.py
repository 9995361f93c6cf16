"""Requests about bank credits, shared by the pages and the API."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from adapters.usecases.approvals import submissions
from adapters.usecases.approvals.batches import Typed
from adapters.usecases.approvals.submissions import Receipt
from adapters.usecases.collecting import clearing, credits
from adapters.usecases.office import Office
from adapters.views import Json
from adapters.web.http.paging import Window
from adapters.web.parameters import Asked
from domain.problems import Refused
from domain.records.base import Amount, Grounds, Line, Note, PositiveAmount, Slug
from domain.records.collecting.transfers import TransferId
from domain.records.parsing import parse_model


class _Credit(Asked):
    id: TransferId


class Match(Asked):
    """Each invoice takes its `amounts`, or else what is open. The last one without an amount takes the rest."""

    invoices: Annotated[tuple[Line, ...], Field(max_length=200)]
    amounts: Annotated[dict[Line, PositiveAmount], Field(default_factory=dict)]
    learn: bool = False

    def carry_out(self, office: Office, credit: str) -> Receipt:
        transfer, amounts = _id(credit), dict(self.amounts)
        numbers = sorted(self.invoices, key=lambda one: one not in amounts)
        if amounts.keys() - numbers:
            en, ja = "an amount is for an invoice that is not named", "請求書を指定していない金額があります"
            raise Refused.because(en, ja, field="amounts")
        if amounts and (whole := credits.amount_of(office, transfer)):
            stated = sum(amounts.values())
            if stated > whole or (stated < whole and numbers[-1] in amounts):
                en = f"the amounts come to {stated:,} yen, and the credit is {whole:,}; one left blank takes the rest"
                ja = (
                    f"金額の合計 {stated:,} 円が入金額 {whole:,} 円と合いません。残りを充てる請求書は金額を空欄にします"
                )
                raise Refused.because(en, ja, field="amounts")
        return Receipt(clearing.match(office, transfer, numbers, amounts=amounts, learn=self.learn))


class SetAside(Asked):
    """`other` is no customer's money. `recorded` is in the books already."""

    outcome: Literal["other", "recorded"]
    note: Note = ""

    def carry_out(self, office: Office, credit: str) -> Receipt:
        return Receipt(clearing.set_aside(office, _id(credit), self.outcome, note=self.note))


class Payout(Asked):
    """The credit is what an agent remitted, after keeping `fee`."""

    method: Literal["slip", "card", "cash"]
    fee: Amount
    supplier: Slug | None = None

    def carry_out(self, office: Office, credit: str) -> Receipt:
        return Receipt(clearing.as_payout(office, _id(credit), **self.model_dump()))


class AcceptGaps(Asked):
    note: Grounds


class Unmatch(Asked):
    note: Grounds

    def carry_out(self, office: Office, credit: str) -> Receipt:
        return submissions.submit(office, Typed(clearing.undoing(office, _id(credit), self.note)))


def waiting(office: Office, window: Window) -> Json:
    found = clearing.unmatched(office)
    shown = [one.shown() for one in window.of(found)]
    items = [one | {"invoices": one["candidate_invoices"]} for one in shown]
    return window.shown(items, len(found)) | {"amount": sum(one.credit.amount for one in found)}


def cleared(office: Office, window: Window, day: date | None = None) -> Json:
    return window.shown(*credits.cleared(office, day, offset=window.offset, limit=window.limit))


def _id(credit: str) -> str:
    return parse_model(_Credit, {"id": credit}).id
