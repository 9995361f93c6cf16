"""Every record type, by the name under which journals and the log know it."""

from typing import get_args

from domain.records import agreement, banking, consequences, notices, payments, supply, takeover
from domain.records.accounts import CallNoted, Payer
from domain.records.auditing import oversight
from domain.records.auditing.erasure import Erased
from domain.records.base import Record
from domain.records.billing.closes import EntriesClosed, MonthClosed
from domain.records.billing.documents import CoveringIssued, DocumentIssued
from domain.records.billing.series import Restored, SeriesContinued
from domain.records.collecting.papers import PapersDecided, PapersEnded
from domain.records.collecting.reminders import ReminderIssued
from domain.records.collecting.transfers import BankRecord
from domain.records.reference_data import (
    AgentSet,
    ChartSet,
    CollectorSet,
    EnteredReference,
    FileImported,
    ImportUndone,
    Withdrawn,
)
from domain.records.sheets import ColumnMeaning

EnteredRecord = (
    agreement.Applied
    | agreement.NameChanged
    | agreement.AddressChanged
    | agreement.DetailsChanged
    | agreement.AccountChanged
    | agreement.Renewed
    | agreement.Amended
    | agreement.DiscountsChanged
    | agreement.MainsLaid
    | agreement.SetDiscountEnded
    | agreement.AddOnEnded
    | agreement.Cancelled
    | agreement.ElectricityEnded
    | supply.MeterRead
    | supply.ReadingCorrected
    | supply.MeterExchanged
    | supply.MeterAdded
    | supply.MeterRemoved
    | supply.PeakRecorded
    | supply.Curtailed
    | supply.SupplySuspended
    | supply.CutOff
    | supply.Reconnected
    | payments.PaymentReceived
    | payments.PaymentMethod
    | payments.PaidOut
    | payments.PaymentReturned
    | payments.Refunded
    | payments.WrittenOff
    | payments.Charged
    | payments.Waived
    | payments.SettlementAgreed
    | payments.DueDeferred
    | payments.PaymentPromised
    | payments.BillReleased
    | payments.Voided
    | banking.BankAccount
    | banking.BankAccountEnded
    | banking.DebitRequested
    | banking.DebitFailed
    | notices.ShortFormsAgreed
    | notices.NoticeGiven
    | takeover.TakenOver
    | takeover.OldInvoice
    | takeover.OldCredit
    | takeover.OldReading
    | Payer
    | CallNoted
    | EnteredReference
)
"""What a user may record."""

JournalRecord = (
    EnteredRecord
    | consequences.MeterHandedOver
    | consequences.EstimateMadeGood
    | consequences.PayerFollowed
    | consequences.TermsFollowed
    | consequences.SuccessorMade
    | consequences.CreditSent
    | consequences.CreditReceived
    | consequences.PreviouslyInvoiced
    | BankRecord
    | ColumnMeaning
    | CollectorSet
    | AgentSet
    | ChartSet
    | payments.SlipReported
    | SeriesContinued
)
"""What an export may hold."""

StoredRecord = (
    JournalRecord
    | DocumentIssued
    | CoveringIssued
    | ReminderIssued
    | MonthClosed
    | EntriesClosed
    | FileImported
    | ImportUndone
    | Withdrawn
    | Restored
    | Erased
    | notices.NoticeIssued
    | notices.RevisionAnnounced
    | notices.DocumentMailed
    | notices.MailRefused
    | PapersDecided
    | PapersEnded
    | oversight.ApprovalRequested
    | oversight.RequestClosed
    | oversight.UserChanged
    | oversight.TokenChanged
)


def _by_name(union: object) -> dict[str, type[Record]]:
    return {model.model_fields["type"].default: model for model in get_args(union)}


RECORD_TYPES, JOURNAL_TYPES, STORED_TYPES = map(_by_name, (EnteredRecord, JournalRecord, StoredRecord))
