"""Takes a person out of stored records, and leaves all that an amount rests on.

It works on a record's JSON, so that it treats every format alike. Texts that differed still differ and sort as they
did, because a name tells two holders apart, and a note or a reference tells two charges or payments apart.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, Literal

from domain.contract.mandates import DEBITED_ON
from domain.records.base import BY_AN_UPGRADE
from domain.records.billing.documents import as_numbered
from domain.records.collecting.transfers import transfer_of
from domain.records.payments import SLIP_REFERENCE

ERASED = "（消去済み）"
RETENTION_YEARS = 10
SHORTEST_MENTION = 3
"""Characters. A shorter name could be part of any word."""

Kind = Literal["name", "address", "phone", "email", "bank", "note"]
Json = dict[str, Any]

_KINDS: dict[str, Kind] = {
    **dict.fromkeys(("customer", "name", "customer_kana", "kana", "payer_names", "payer"), "name"),
    "address": "address",
    "phone": "phone",
    **dict.fromkeys(("email", "to"), "email"),
    **dict.fromkeys(("holder", "bank_code", "branch_code", "account_number", "customer_number"), "bank"),
    **dict.fromkeys(("bank_name", "branch_name", "virtual_account", "code"), "bank"),
    **dict.fromkeys(("note", "override", "description", "reference", "target", "text", "answer"), "note"),
}
_BLANKS = {"holder": "X", "bank_code": "0000", "branch_code": "000", "account_number": "0" * 7}
_BLANKS |= {"customer_number": "0" * 20, "address": ERASED, "payer": ERASED, "to": ERASED}
_NAMES, _TEXTS = ("customer", "name"), ("note", "override", "description", "reference", "target", "answer")
_THE_OFFICES = ("issuer", "slip")
_MOVES = ("credit_sent", "credit_received")


class Eraser:
    """`records` are all those that it will be given. `numbers` are the invoices that a reference may quote."""

    def __init__(self, records: Sequence[Json], contract: str, numbers: Collection[str]) -> None:
        fields = [(key, value) for record in records for key, value in _fields(record)]
        moves = {record["reference"] for record in records if record["type"] in _MOVES}
        texts = {text for key, text in fields if key in _TEXTS and text not in moves and not _is_ours(text)}
        self._contract, self.counts = contract, Counter[Kind]()
        self._names = _stand_ins(value for key, value in fields if key in _NAMES)
        self._texts = {text: new + _meaning_of(text, numbers) for text, new in _stand_ins(texts).items()}
        told = [value for key, value in fields if _KINDS[key] in ("name", "phone", "email") or key == "holder"]
        told += (as_numbered(value).replace("-", "") for key, value in fields if key == "phone")
        self.words = sorted({one for one in told if len(one) >= SHORTEST_MENTION and ERASED not in one}, key=len)[::-1]
        """Its names, numbers and addresses of e-mail, by which other records may mention it."""

    def erased(self, record: Json) -> Json:
        """Returns the record without the person, and counts what went."""
        result = {}
        for key, value in record.items():
            if key in _THE_OFFICES:
                result[key] = value
            elif key in _KINDS:
                new = self._stand_in(key, value)
                self.counts[_KINDS[key]] += new != value
                result |= {} if new is None else {key: new}
            elif key not in ("delivery", "digest"):
                result[key] = self._within(key, value)
        return result

    def unmentioned(self, text: str) -> str:
        for word in self.words:
            text = re.sub(r"\s*".join(map(re.escape, word.split())), ERASED, text)
        return text

    def _stand_in(self, key: str, value: Any) -> str | None:
        """Returns None for a field that a record can do without."""
        if value is not None and key in (*_NAMES, *_TEXTS):
            return (self._names if key in _NAMES else self._texts).get(value, value)
        return _BLANKS.get(key) if value else None

    def _within(self, key: str, value: Any) -> Any:
        if isinstance(value, dict):
            return self.erased(value)
        if isinstance(value, list):
            return [self._within(key, member) for member in value]
        return self._item(value) if key in ("item", "key") else self._memo(value) if key == "memo" else value

    def _item(self, item: str) -> str:
        """Returns an item's name without the person. An operator's charge goes by its day and its note or reference."""
        for text in sorted(self._texts, key=len, reverse=True):
            if found := re.search(rf"-[0-9]{{2}}:({re.escape(text)})($|:)", item):
                return item[: found.start(1)] + self._texts[text] + item[found.end(1) :]
        return item

    def _memo(self, memo: str) -> str:
        """Returns a memo without the person.

        A credit's memo ends with its payer, a payment's with its reference, and a sale's with its addressee.
        """
        if credit := re.match("振込 [0-9]{8}-[0-9]+ ", memo):
            return credit[0] + ERASED
        start, contract, reference = memo.partition(f" {self._contract} ")
        if reference in self._texts:
            return start + contract + self._texts[reference]
        name = max((one for one in self._names if memo.endswith(f" {one}")), key=len, default=None)
        return memo.removesuffix(name) + self._names[name] if name else memo


def _fields(part: Any, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(part, dict):
        yield from (one for name, value in part.items() if name not in _THE_OFFICES for one in _fields(value, name))
    elif isinstance(part, list):
        yield from (one for member in part for one in _fields(member, key))
    elif key in _KINDS and isinstance(part, str):
        yield key, part


def _stand_ins(texts: Iterable[str]) -> dict[str, str]:
    """Gives each text a numbered stand-in.

    Those of an earlier erasure stay, and the new ones are numbered on from them.
    """
    every = set(texts)
    new, width = sorted(one for one in every if not one.startswith(ERASED)), len(str(len(every)))
    first = len(every) - len(new) + 1
    return {text: ERASED + f"{n:0{width}}" * (len(every) > 1) for n, text in enumerate(new, first)}


def _is_ours(text: str) -> bool:
    """Tells whether the product wrote it, and reads it again."""
    debit = re.fullmatch(rf"[!-~]+{re.escape(DEBITED_ON)}[0-9-]{{10}}", text)
    return bool(debit or transfer_of(text)) or text.startswith(SLIP_REFERENCE) or text == BY_AN_UPGRADE


def _meaning_of(reference: str, numbers: Collection[str]) -> str:
    """Returns what it says of where the money goes, and of how it came."""
    quoted = (
        number for number in sorted(numbers) if re.search(f"{re.escape(number)}(?![0-9])", as_numbered(reference))
    )
    debit = re.search(rf"{re.escape(DEBITED_ON)}([0-9-]{{10}})?", reference)
    return "".join(f" {number}" for number in quoted) + (debit[0] if debit else "")
