"""Checks that a supplier exists. A misspelt one would otherwise give an empty file."""

from domain.problems import NotFound
from domain.records.parsing import quoted
from domain.reference import Reference


def check_supplier(reference: Reference, supplier: str) -> None:
    if supplier not in reference.suppliers():
        known = ", ".join(sorted(reference.suppliers()))
        raise NotFound.because(
            f"there is no supplier {quoted(supplier)} (there are: {known})",
            f"事業者 {quoted(supplier)} はありません（登録済み: {known}）",
            field="supplier",
        )
