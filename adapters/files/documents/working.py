"""An explanation's steps as a table's rows, in words that a customer can read."""

import re
from decimal import Decimal

from adapters.files.documents.letter import Column
from adapters.files.documents.wording import Row, figure, own_tariff_name
from projections.step_labels import ROUNDINGS, STEP_LABELS
from projections.trace import Step

COLUMNS = (Column("項目", share=5), Column("約款の条項", share=3), Column("計算", share=9), Column("結果", "right", 3))
_DECIMAL = re.compile(r"-?\d+\.\d+").fullmatch


def row_of(step: Step) -> Row:
    working = "" if step.name == "waived" else step.working("ja")  # A waiver's grounds are the office's own note.
    working = own_tariff_name(working) if step.name in ("edition", "fallback") else working
    rounding = f"（{ROUNDINGS[step.rounding].ja}）" if step.rounding else ""
    value = step.result("ja")
    shown = figure(value) if isinstance(value, int) else f"{Decimal(value):,f}" if _DECIMAL(value) else value
    return [STEP_LABELS[step.name].ja, step.clause, working + rounding, shown]
