"""The office's own details, which are no facts about a contract: its bank accounts and its chart of accounts."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator

from adapters.files.cp932 import composed, fit_cp932
from adapters.files.editions import parse_toml, read_small
from adapters.files.sheet_output import inert
from domain.problems import Place, Refused
from domain.records.banking import AccountNumber, BankCode, BranchCode, CollectorCode, KanaName
from domain.records.base import Frozen, Line, Slug
from domain.records.parsing import parse_model, quoted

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


def fits_an_account(name: str) -> bool:
    return name == inert(fit_cp932(name, set())) and 0 < len(name.encode("cp932")) <= LONGEST_ACCOUNT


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
    bad_debts: AccountName = "貸倒損失"
    recoveries: AccountName = "償却債権取立益"
    transfers: AccountName = "仮受金"
    """Through which credit passes from one contract's sub-account to another's."""
    suspense: AccountName = "仮受金"
    fees: AccountName = "支払手数料"
    receivable_by_contract: bool = False
    """Whether the contract's id is the receivable's sub-account."""
    tax_method: Literal["inclusive", "exclusive"] = "inclusive"


class OfficeSettings(Frozen):
    collectors: dict[Slug, Collector] = {}  # noqa: RUF012 - pydantic copies a default
    accounts: Accounts = Accounts()

    def collector(self, supplier: str | None) -> tuple[str, Collector]:
        """The only one need not be named."""
        if supplier is None and len(self.collectors) == 1:
            (supplier,) = self.collectors
        if supplier in self.collectors:
            return supplier, self.collectors[supplier]
        known, name = ", ".join(self.collectors) or "-", quoted(supplier)[1:-1] if supplier else "SUPPLIER"
        if supplier is None and self.collectors:
            raise Refused.because(f"name one of {known}", f"{known} のいずれかを指定してください", field="supplier")
        raise Refused.because(
            f"the settings have no [collectors.{name}] (they have: {known})",
            f"設定に [collectors.{name}] がありません（設定済み: {known}）",
            field="supplier",
        )


def read_settings(path: Path) -> OfficeSettings:
    return parse_settings(read_small(path), str(path))


def parse_settings(content: bytes, name: str) -> OfficeSettings:
    try:
        return parse_model(OfficeSettings, parse_toml(content, name))
    except Refused as refusal:
        raise Refused(*(replace(found, place=Place(name)) for found in refusal.problems)) from None
