"""Entries in 弥生's import format: 25 columns, no header, CP932, one balanced entry a row."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator
from typing import IO

from adapters.files.cp932 import fit_cp932
from adapters.files.sheet_output import Written, inert, lost_in_cp932
from domain.problems import Problem, Refused
from domain.records.office_details import Accounts, fits_an_account
from domain.text import Text
from projections.accounting.bookkeeping import Dealing, Entry, Purpose
from projections.accounting.closed_months import caption

LARGEST_AMOUNT = 999_999_999
LONGEST_MEMO = 64
"""Bytes in CP932."""

_PLAIN_ENTRY, _UNTAXED = "2000", "対象外"
_TAXABLE: dict[Dealing, str] = {
    "sale": "課税売上",
    "return": "課税売返",
    "bad_debt": "課税売倒",
    "recovery": "課税売回",
    "purchase": "課対仕入",
}
_EXEMPT: dict[Dealing, str] = {"sale": "非課売上", "return": "非課売返", "bad_debt": _UNTAXED, "recovery": _UNTAXED}


def write_yayoi(entries: Iterable[Entry], chart_of: Callable[[Entry], Accounts], file: IO[bytes]) -> Written:
    text = io.TextIOWrapper(file, "cp932", newline="")
    writer, lost, count = csv.writer(text), set[str](), 0
    for entry in entries:
        accounts = chart_of(entry)
        if entry.purpose == "transfers" and not accounts.receivable_by_contract:
            continue  # Both sides of the move are the same receivable.
        memo = inert(fit_cp932(caption(entry), lost)).encode("cp932")[:LONGEST_MEMO].decode("cp932", "ignore")
        for amount, tax in _within_nine_digits(abs(entry.amount), abs(entry.tax)):
            against = [*_account(entry.against, entry, accounts), "", _UNTAXED, amount, 0]
            other = [*_account(entry.purpose, entry, accounts), "", _tax_class(entry, accounts), amount, tax]
            sides = against + other if entry.amount > 0 else other + against
            writer.writerow(
                [_PLAIN_ENTRY, "", "", f"{entry.date:%Y/%m/%d}", *sides, memo, "", "", 0, "", "", 0, 0, "no"]
            )
            count += 1
    text.detach()
    return Written(count, lost_in_cp932(lost))


def _within_nine_digits(amount: int, tax: int) -> Iterator[tuple[int, int]]:
    while amount > LARGEST_AMOUNT:
        share = tax * LARGEST_AMOUNT // amount
        yield LARGEST_AMOUNT, share
        amount, tax = amount - LARGEST_AMOUNT, tax - share
    yield amount, tax


def _account(purpose: Purpose, entry: Entry, accounts: Accounts) -> tuple[str, str]:
    account, _, sub_account = (getattr(accounts, purpose) or accounts.bank).partition("/")
    if purpose != "receivable" or not accounts.receivable_by_contract:
        return account, sub_account
    if not fits_an_account(entry.contract):
        message = Text(
            "this id cannot name a sub-account, which is at most 24 bytes of plain CP932 text",
            "この契約番号は補助科目（CP932 で半角24桁以内）にできません",
        )
        raise Refused(Problem(message, "receivable_by_contract", contract=entry.contract))
    return account, entry.contract


def _tax_class(entry: Entry, accounts: Accounts) -> str:
    if entry.tax_class == "taxable":
        return f"{_TAXABLE[entry.dealing]}{'込' if accounts.tax_method == 'inclusive' else '内'}{entry.tax_percent}%"
    return _EXEMPT[entry.dealing] if entry.tax_class == "exempt" else _UNTAXED
