"""The Zengin 口座振替 file: its layout, and the request. Every record is 120 single-byte characters."""

from collections.abc import Mapping, Sequence

from domain.kana import bank_kana
from domain.problems import Refused
from domain.records.banking import AccountDetails, AccountType, DebitRequested, Failure, Mandate
from domain.records.office_details import Collector

WIDTH = 120
DIRECT_DEBIT = "91"

Layout = Mapping[str, int]
HEADER: Layout = {
    "record": 1, "kind": 2, "charset": 1, "collector": 10, "name": 40, "day": 4,
    "bank_code": 4, "bank_name": 15, "branch_code": 3, "branch_name": 15,
    "account_type": 1, "account_number": 7, "blank": 17,
}  # fmt: skip
DATA: Layout = {
    "record": 1, "bank_code": 4, "bank_name": 15, "branch_code": 3, "branch_name": 15, "gap": 4,
    "account_type": 1, "account_number": 7, "holder": 30, "amount": 10, "mandate": 1, "customer_number": 20,
    "result": 1, "blank": 8,
}  # fmt: skip
TRAILER: Layout = {
    "record": 1, "count": 6, "amount": 12, "collected_count": 6, "collected_amount": 12,
    "failed_count": 6, "failed_amount": 12, "blank": 65,
}  # fmt: skip
END: Layout = {"record": 1, "blank": 119}

ACCOUNT_TYPES: dict[AccountType, str] = {"ordinary": "1", "current": "2", "tax_reserve": "3", "other": "9"}
MANDATES: dict[Mandate, str] = {"continuing": "0", "first_debit": "1", "account_changed": "2"}
RESULTS: dict[str, Failure | None] = {
    "0": None,
    "1": "no_funds",
    "2": "no_account",
    "3": "stopped_by_payer",
    "4": "no_mandate",
    "8": "stopped_by_collector",
    "9": "other",
    "E": "other",  # A collection agent's, for faulty data.
}

_NO_PUNCTUATION = str.maketrans("", "", "().")


def request_file(collector: Collector, requests: Sequence[DebitRequested]) -> bytes:
    """Writes a request file. The requests are of one day and one collector's code."""
    first, total = requests[0], sum(request.amount for request in requests)
    header = {"kind": DIRECT_DEBIT, "charset": 0, "collector": first.collector_code, "day": f"{first.date:%m%d}"}
    results = dict.fromkeys(["collected_count", "collected_amount", "failed_count", "failed_amount"], 0)
    records = [
        _record(HEADER, record=1, name=bank_kana(collector.name), **header, **_account(collector)),
        *map(_debit, requests),
        _record(TRAILER, record=8, count=len(requests), amount=total, **results),
        _record(END, record=9),
    ]
    return "".join(record + "\r\n" for record in records).encode("cp932")


def _debit(request: DebitRequested) -> str:
    return _record(
        DATA,
        record=2,
        holder=bank_kana(request.holder),
        amount=request.amount,
        mandate=MANDATES[request.mandate],
        customer_number=request.customer_number,
        result=0,
        **_account(request),
    )


def _account(details: AccountDetails | Collector) -> dict[str, str]:
    return {
        "bank_code": details.bank_code,
        "bank_name": bank_kana(details.bank_name or "").translate(_NO_PUNCTUATION),
        "branch_code": details.branch_code,
        "branch_name": bank_kana(details.branch_name or "").translate(_NO_PUNCTUATION),
        "account_type": ACCOUNT_TYPES[details.account_type],
        "account_number": details.account_number,
    }


def _record(layout: Layout, **values: object) -> str:
    """Writes one record. A name that is too long is cut, as banks expect. A number never is."""
    fields = []
    for name, width in layout.items():
        value = values.get(name, "")
        if isinstance(value, int) and value >= 10**width:
            raise Refused.because(
                f"{value:,} is past the {width} digits of a bank file; request less at once, by due date (--due-by)",
                f"{value:,} は全銀ファイルの {width} 桁を超えます。支払期限 (--due-by) で分けて依頼してください",
                field=name,
            )
        fields.append(f"{value:0{width}}" if isinstance(value, int) else f"{value:<{width}.{width}}")
    return "".join(fields)
