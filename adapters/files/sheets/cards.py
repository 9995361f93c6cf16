"""Keeps card numbers out of the files that the server stores."""

import re
from contextlib import suppress
from pathlib import Path

from adapters.files.sheets.grids.opening import every_row
from domain.problems import Place, Problem, Refused
from domain.records.collecting.cards import NO_CARD_NUMBERS, holds_a_card_number

_OF_CARDS = re.compile("カード|ｶｰﾄﾞ|クレジット|card|visa|master|jcb|amex", re.IGNORECASE)


def refuse_card_numbers(path: Path, name: str, encoding: str | None) -> None:
    """Refuses a file that holds card numbers.

    Only a file that speaks of cards is refused, since one long id in ten passes for a card's number.
    """
    line, of_cards = 0, False
    with suppress(Refused):  # Its reader will say what is wrong with it.
        for row in every_row(path, name, encoding):
            text = "|".join(row.texts())
            of_cards = of_cards or bool(_OF_CARDS.search(text))
            line = line or (row.number if holds_a_card_number(text) else 0)
    if line and of_cards:
        raise Refused(Problem(NO_CARD_NUMBERS, "file", place=Place(name, line)))
