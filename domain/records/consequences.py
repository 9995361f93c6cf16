"""Records that the product writes, so that a contract replays alone. An export carries them; nobody types them."""

from typing import Annotated, Literal

from pydantic import Field

from domain.records.agreement import MainsWorks, Successor
from domain.records.banking import AccountDetails, CustomerNumber
from domain.records.base import After, Day, Fact, Flow, Identifier, Line, Note, PositiveAmount, Volume
from domain.records.billing.documents import DocumentLine


class Consequence(Fact):
    """What follows from another contract's facts, or from a document. It is voided when its cause goes."""


class MeterHandedOver(Consequence):
    """`previous` left the site's meter at `index`, and this contract states `opening`."""

    type: Literal["meter_handed_over"] = "meter_handed_over"
    previous: Identifier
    index: Volume
    opening: Volume
    follows: bool = False
    """The opening index was taken from the closing one, so it moves with it."""
    beside: Annotated[tuple[Identifier, ...], Field(max_length=100)] = ()
    """The further meters that it left."""


class EstimateMadeGood(Consequence):
    """The contract ended on an estimate, which the first real reading of `source` turns into `index`."""

    type: Literal["estimate_made_good"] = "estimate_made_good"
    source: Identifier
    index: Volume
    overshot: bool = False


class PayerFollowed(Consequence):
    """The customer of `previous` keeps its account here, and its mandate if it had one."""

    type: Literal["payer_followed"] = "payer_followed"
    previous: Identifier
    account: Identifier
    mandate: AccountDetails | None = None
    customer_number: CustomerNumber | None = None
    debited: bool = False
    """The bank has seen a debit under that mandate."""
    method: Literal["transfer", "slip"] = "transfer"


class TermsFollowed(Consequence):
    """What the customer of `previous` does not escape by changing to this contract."""

    type: Literal["terms_followed"] = "terms_followed"
    previous: Identifier
    floor: Flow | None = None
    waived_peak: Flow | None = None
    """The highest peak in season of its last term, if that term had an overage waived."""
    mains_works: Annotated[tuple[MainsWorks, ...], Field(max_length=100)] = ()
    negotiated_since: Day | None = None
    """The site's first day on record, if that is under a year ago and its quantities were negotiated."""


class SuccessorMade(Consequence):
    """The contract `other` follows this one, and is not what the cancellation forecast."""

    type: Literal["successor_made"] = "successor_made"
    other: Identifier
    after: After
    successor: Successor | None = None


class CreditMoved(Consequence):
    """One side of a move of credit to or from `other`. Both have the day on which it was paid, and one `reference`."""

    other: Identifier
    amount: PositiveAmount
    reference: Line
    excused: bool = False
    """It brings no late charge: it came from a credit note, or the delay was the supplier's."""


class CreditSent(CreditMoved):
    type: Literal["credit_sent"] = "credit_sent"


class CreditReceived(CreditMoved):
    type: Literal["credit_received"] = "credit_received"


class InvoicedLine(DocumentLine):
    item: Note
    date: Day
    amount: Annotated[int, Field(gt=-(10**18), lt=10**18)]
    tax_percent: Annotated[int, Field(ge=0, le=100)]


class PreviouslyInvoiced(Consequence):
    """What a document of the ledger that was exported asked for. `aliases` are the numbers that replaced it."""

    type: Literal["previously_invoiced"] = "previously_invoiced"
    number: Line
    order: Annotated[int, Field(ge=0, lt=10**9)]
    due: Day | None = None
    corrects: Line | None = None
    aliases: Annotated[tuple[Line, ...], Field(max_length=1000)] = ()
    lines: Annotated[tuple[InvoicedLine, ...], Field(max_length=10_000)]
