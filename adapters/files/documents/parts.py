"""The parts that invoices and letters share. `parts.typ` lays them out."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from unicodedata import normalize

from adapters.files.documents.wording import Row, day_ja
from domain.records.reference_data import Issuer

_POSTCODE = re.compile(r"\s*〒?\s*(\d{3}[-－‐ー−]\d{4})(?!\d)\s*(.+)").fullmatch
_A_BODY = re.compile(
    r"会社|法人|組合|協会|\([株有同資名医財社学福宗]\)|\b(Co|Corp|Inc|Ltd|LLC|K\.K)\b"
    r"|(工場|商店|支店|本店|営業所|事業所|事務所|製作所|工業|産業|商事|物産|病院|医院|学校|大学|役所|役場|ホテル|旅館|センター)$"
).search


@dataclass(frozen=True, slots=True, kw_only=True)
class Letterhead:
    """The addressee in the envelope's window, and beside it the title and the issuer."""

    title: str
    number: str
    date: dt.date
    name: str
    address: str | None
    issuer: Issuer | None
    status: str = ""
    """A line under the title."""
    alert: bool = False
    """Whether the status is red."""
    about: Sequence[Row] = ()
    """Rows after the number and the date."""
    credit: bool = False
    """A page that gives money back is green."""

    def shown(self) -> dict[str, Any]:
        return {
            "title": self.title,
            "number": self.number,
            "status": self.status,
            "alert": self.alert,
            "credit": self.credit,
            "about": [["書類番号", self.number], ["発行日", day_ja(self.date)], *self.about],
            "address": _address(self.address),
            "addressee": self.name,
            "honorific": honorific(self.name),
            "issuer": self.issuer.name if self.issuer else "（発行者が登録されていません）",
            "issuer_details": _issuer_details(self.issuer) if self.issuer else [],
        }


@dataclass(frozen=True, slots=True)
class Headline:
    """The amount in large type, with a remark under it and a named date."""

    label: str
    amount: str
    remark: str
    when: Row


@dataclass(frozen=True, slots=True)
class Reckoning:
    """Named figures side by side, of which the last is the result."""

    terms: Sequence[Row]
    remark: str = ""


def honorific(name: str) -> str:
    """Returns 様 for a person, and 御中 for a body."""
    return "御中" if _A_BODY(normalize("NFKC", name).strip()) else "様"


def _issuer_details(issuer: Issuer) -> list[str]:
    lines = [f"登録番号 {issuer.registration_number}", issuer.address, issuer.phone and f"電話 {issuer.phone}"]
    return [line for line in lines if line]


def _address(address: str | None) -> list[str]:
    if address and (parts := _POSTCODE(address)):
        return [f"〒{parts[1]}", parts[2]]
    return [address] if address else []
