"""The words and the bars on a payment slip (払込票). `slip.typ` lays them out."""

import re
from typing import Any

from adapters.files.documents.parts import honorific
from adapters.files.documents.press import needs_the_extra
from adapters.files.documents.wording import day_ja, figure, filled, month_ja
from domain.records.billing.documents import DocumentIssued


def slip_of(document: DocumentIssued) -> dict[str, Any] | None:
    if not ((code := document.barcode) and document.slip and document.pay):
        return None
    modules = _modules(code)
    return {
        "amount": figure(document.pay["slip"]),
        "payer": document.addressee.name,
        "honorific": honorific(document.addressee.name),
        "rows": filled(
            ["受取人", document.issuer and document.issuer.name],
            ["請求書番号", document.number],
            ["ご請求年月", document.bill and f"{month_ja(document.bill.month)}分"],
            ["お支払期限日", document.due and day_ja(document.due)],
            ["取扱期限", day_ja(document.slip.last_day)],
        ),
        "agent": document.slip.agent.name,
        "stamp": code[36] == "1",
        "modules": len(modules),
        "bars": [[bar.start(), len(bar[0])] for bar in re.finditer("1+", modules)],
        "digits": [f"({code[:2]}) {code[2:8]}-{code[8:30]}", f"{code[30:36]}-{code[36]}-{code[37:43]}-{code[43]}"],
    }


def _modules(code: str) -> str:
    """Returns the GS1-128 symbol, with a 1 for each dark module."""
    try:
        from barcode import Gs1_128  # type: ignore[import-untyped]
    except ImportError:
        raise needs_the_extra() from None
    return str(Gs1_128(code).build()[0])
