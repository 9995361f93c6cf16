"""Every record type, by the name under which journals and the log know it."""

from typing import get_args

from domain.records import account, agreement, banking, supply
from domain.records.base import Record
from domain.records.documents import DocumentIssued
from domain.records.reference import FileImported, ReferenceData

JournalRecord = (
    agreement.Applied
    | agreement.TakenOver
    | agreement.NameChanged
    | agreement.AddressChanged
    | agreement.Renewed
    | agreement.MainsLaid
    | agreement.SetDiscountEnded
    | agreement.AddOnEnded
    | agreement.Cancelled
    | agreement.ElectricityEnded
    | supply.MeterRead
    | supply.ReadingCorrected
    | supply.MeterExchanged
    | supply.PeakRecorded
    | supply.Curtailed
    | supply.SupplySuspended
    | supply.CutOff
    | supply.Reconnected
    | account.PaymentReceived
    | account.PaymentReturned
    | account.Refunded
    | account.WrittenOff
    | account.Charged
    | account.Waived
    | account.SettlementAgreed
    | account.DueDeferred
    | account.BillReleased
    | account.Voided
    | banking.BankAccount
    | banking.BankAccountEnded
    | banking.DebitRequested
    | banking.DebitFailed
    | ReferenceData
)
"""What a user may record."""

StoredRecord = JournalRecord | DocumentIssued | FileImported

RECORD_TYPES: dict[str, type[Record]] = {model.model_fields["type"].default: model for model in get_args(JournalRecord)}
