"""Records of direct debit (口座振替). The money itself arrives as `payment_received`."""

import unicodedata
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from domain.kana import bank_kana
from domain.records.base import Day, Fact, Frozen, Identifier, Line, Observation, PositiveAmount, Slug

AccountType = Literal["ordinary", "current", "tax_reserve", "other"]
Mandate = Literal["first_debit", "account_changed", "continuing"]
Failure = Literal["no_funds", "no_account", "stopped_by_payer", "no_mandate", "stopped_by_collector", "other"]


def digits(count: int, *, padded: bool = False) -> AfterValidator:
    """Returns a check for so many digits.

    A number that people write without its zeros is `padded`. A code that is short has lost a digit.
    """

    def checked(text: str) -> str:
        typed = unicodedata.normalize("NFKC", text).strip()
        if typed.isascii() and typed.isdigit() and (len(typed) <= count if padded else len(typed) == count):
            return typed.zfill(count)
        if padded:
            raise ValueError(f"must be at most {count} digits", f"{count} 桁以内の数字にしてください")
        raise ValueError(
            f"must be {count} digits, with its leading zeros", f"先頭の 0 を含む {count} 桁の数字にしてください"
        )

    return AfterValidator(checked)


def _customer_number(text: str) -> str:
    number = unicodedata.normalize("NFKC", text).strip().upper()
    if not (number.isascii() and number.isalnum() and len(number) <= 20):
        raise ValueError("must be at most 20 digits or letters", "20 桁以内の英数字にしてください")
    return number.zfill(20)


def _fit_for_a_bank(name: str) -> str:
    bank_kana(name)
    return name


BankCode = Annotated[str, digits(4)]
BranchCode = Annotated[str, digits(3)]
AccountNumber = Annotated[str, digits(7, padded=True)]
CollectorCode = Annotated[str, digits(10, padded=True)]
CustomerNumber = Annotated[str, AfterValidator(_customer_number)]
KanaName = Annotated[Line, AfterValidator(_fit_for_a_bank)]


class AccountDetails(Frozen):
    bank_code: BankCode
    branch_code: BranchCode
    account_type: AccountType
    account_number: AccountNumber
    holder: KanaName
    bank_name: KanaName | None = None
    branch_name: KanaName | None = None

    @property
    def account(self) -> tuple[str, str, AccountType, str]:
        """What identifies it. A bank may respell the names."""
        return self.bank_code, self.branch_code, self.account_type, self.account_number


class BankAccount(AccountDetails, Fact):
    """The customer's mandate: this account may be debited from `date` on, in place of any earlier one."""

    type: Literal["bank_account"] = "bank_account"
    customer_number: CustomerNumber | None = None
    """The one on the mandate, where the bank checks it."""


class BankAccountEnded(Fact):
    """Nothing is debited from `date` on."""

    type: Literal["bank_account_ended"] = "bank_account_ended"


class DebitedInvoice(Frozen):
    number: Identifier
    amount: PositiveAmount
    bill: Day | None = None
    supplier_delay: bool = False


class DebitRequested(AccountDetails, Fact):
    """One line of a request file, kept whole so that the file can be written again. `date` is the debit day."""

    type: Literal["debit_requested"] = "debit_requested"
    supplier: Slug
    collector_code: CollectorCode
    batch: Annotated[int, Field(ge=1, lt=10**6)]
    """Which of the supplier's files for that day."""
    customer_number: CustomerNumber
    mandate: Mandate
    combined: Identifier | None = None
    """The account whose contracts' requests of this batch are one line of the file."""
    invoices: Annotated[tuple[DebitedInvoice, ...], Field(min_length=1, max_length=1000)]

    @property
    def amount(self) -> int:
        return sum(invoice.amount for invoice in self.invoices)


class DebitFailed(Observation):
    """The bank could not collect what was requested for `date`."""

    type: Literal["debit_failed"] = "debit_failed"
    cause: Failure
