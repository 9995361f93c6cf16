"""Every record type, by the name under which journals and the log know it."""

from typing import get_args

from domain.records import agreement, banking, payments, supply
from domain.records.base import Record
from domain.records.documents import DocumentIssued
from domain.records.reference_data import FileImported, ReferenceData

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
    | payments.PaymentReceived
    | payments.PaymentReturned
    | payments.Refunded
    | payments.WrittenOff
    | payments.Charged
    | payments.Waived
    | payments.SettlementAgreed
    | payments.DueDeferred
    | payments.BillReleased
    | payments.Voided
    | banking.BankAccount
    | banking.BankAccountEnded
    | banking.DebitRequested
    | banking.DebitFailed
    | ReferenceData
)
"""What a user may record."""

StoredRecord = JournalRecord | DocumentIssued | FileImported

RECORD_TYPES: dict[str, type[Record]] = {model.model_fields["type"].default: model for model in get_args(JournalRecord)}
