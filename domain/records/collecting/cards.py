"""Recognises a payment card's number, which must never be stored."""

import re
from unicodedata import normalize

from domain.text import Text

NO_CARD_NUMBERS = Text(
    "holds a card number, which must not be stored; remove it, or keep only its last four digits",
    "カード番号は保存できません。削除するか、下4桁だけにしてください",
)
_NUMBER = re.compile(
    r"(?<![0-9])(?:(?:2[2-7]|[3-6][0-9])[0-9]{2}(?:[ -]?[0-9]{4}){3}|3[0-9]{3}[ -]?[0-9]{6}[ -]?[0-9]{4,5})(?![0-9])"
)


def holds_a_card_number(text: str) -> bool:
    """Tells whether the text holds a card's number.

    A number counts if it has a card's length and first digit, and passes the Luhn check.
    """
    numbers = (re.sub("[ -]", "", found) for found in _NUMBER.findall(normalize("NFKC", text)))
    return any(
        sum(sum(divmod(int(digit) * (1 + n % 2), 10)) for n, digit in enumerate(reversed(number))) % 10 == 0
        for number in numbers
    )
