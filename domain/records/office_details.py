"""The office's own details: its bank accounts, its agents and its chart of accounts."""

from typing import Annotated, Literal
from unicodedata import normalize

from pydantic import AfterValidator, Field

from domain.kana import composed
from domain.records.banking import AccountNumber, BankCode, BranchCode, CollectorCode, KanaName, digits
from domain.records.base import Frozen, Line
from domain.text import Text

LONGEST_ACCOUNT = 24
"""Bytes in CP932. 弥生 cuts a longer name short, and so might post to another account."""


class Collector(Frozen):
    """A supplier as its bank knows it (委託者), and the account that the money goes to."""

    code: CollectorCode
    name: KanaName
    bank_code: BankCode
    branch_code: BranchCode
    account_type: Literal["ordinary", "current", "other"]
    account_number: AccountNumber
    bank_name: KanaName | None = None
    branch_name: KanaName | None = None
    debit_day: Annotated[int, Field(ge=1, le=31)] | None = None
    """The day of the month on which it debits. Invoices print it."""

    @property
    def into(self) -> str:
        """The account as a statement names it."""
        return "-".join(part.lstrip("0") for part in (self.bank_code, self.branch_code, self.account_number))

    @property
    def destination(self) -> str:
        """What decides where the money goes. A bank may know the account by the collector's code alone."""
        return f"{self.bank_code}-{self.branch_code} {self.account_type} {self.account_number} ({self.code})"


class SlipAgent(Frozen):
    """The agent that collects a supplier's slips (収納代行会社)."""

    prefix: Annotated[str, digits(6)]
    biller: Annotated[str, digits(5)]
    name: Line
    """As its remittances spell it on the bank's statement."""
    public_body: bool = False
    """Whether the supplier is one. Its receipts then need no revenue stamp."""


def fits_an_account(name: str) -> bool:
    """Tells whether a name may be an account's in the books.

    A spreadsheet would run a name that starts as a formula does.
    """
    try:
        size = len(name.encode("cp932"))
    except UnicodeEncodeError:
        return False
    return 0 < size <= LONGEST_ACCOUNT and not normalize("NFKC", name).lstrip().startswith(("=", "+", "-", "@"))


def _account(name: str) -> str:
    if name.count("/") > 1 or not all(map(fits_an_account, name.split("/"))):
        raise ValueError(
            "must be ACCOUNT or ACCOUNT/SUB-ACCOUNT, each of at most 12 full-width characters that CP932 has",
            "「勘定科目」か「勘定科目/補助科目」の形で、それぞれ CP932 の全角12文字以内にしてください",
        )
    return name


AccountName = Annotated[Line, AfterValidator(composed), AfterValidator(_account)]


class Accounts(Frozen):
    receivable: AccountName = "売掛金"
    sales: AccountName = "売上高"
    settlements: AccountName = "売上高"
    late_interest: AccountName = "雑収入"
    other_income: AccountName = "売上高"
    deposits: AccountName = "預り保証金"
    bank: AccountName = "普通預金"
    debits: AccountName | None = None
    """Without one, direct debits go to `bank`."""
    cash: AccountName = "現金"
    slips: AccountName = "未収入金"
    cards: AccountName = "未収入金"
    bad_debts: AccountName = "貸倒損失"
    recoveries: AccountName = "償却債権取立益"
    transfers: AccountName = "仮受金"
    """Through which credit passes from one contract's sub-account to another's."""
    suspense: AccountName = "仮受金"
    fees: AccountName = "支払手数料"
    accrued: AccountName = "未収収益"
    accrue: bool = False
    """Whether a close books the gas that was used but not yet read."""
    receivable_by_contract: bool = False
    """Whether the contract's id is the receivable's sub-account."""
    tax_method: Literal["inclusive", "exclusive"] = "inclusive"


CHART_LABELS: dict[str, Text] = {
    "receivable": Text("Receivables", "売掛金"),
    "sales": Text("Gas sales", "ガス料金の売上"),
    "settlements": Text("Settlements", "精算額の売上"),
    "late_interest": Text("Late interest", "延滞利息"),
    "other_income": Text("Other income", "その他の売上"),
    "deposits": Text("Deposits", "保証金"),
    "bank": Text("Bank", "預金"),
    "debits": Text("Direct debits, if not the bank", "口座振替の入金（預金と別のとき）"),
    "cash": Text("Cash", "現金"),
    "slips": Text("Slips with the agent", "収納代行の未収（払込票）"),
    "cards": Text("Cards with the agent", "カード会社の未収"),
    "bad_debts": Text("Bad debts", "貸倒れ"),
    "recoveries": Text("Recovered debts", "貸倒れ後の回収"),
    "transfers": Text("Credit between contracts", "契約間の振替"),
    "suspense": Text("Unmatched credits", "未消込の入金"),
    "fees": Text("Transfer fees borne, and agents' fees", "当方負担の振込手数料・収納手数料"),
    "accrued": Text("Gas not yet read", "未検針分の未収"),
    "accrue": Text("Accrue unread gas at each close", "締めのときに未検針分を見積計上する"),
    "receivable_by_contract": Text("A sub-account for each contract", "売掛金の補助科目を契約番号にする"),
    "tax_method": Text("Books are kept", "消費税の経理方式"),
}
