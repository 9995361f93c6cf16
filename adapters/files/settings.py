"""A settings file: the office's collectors and its chart of accounts, in TOML."""

from dataclasses import replace
from pathlib import Path

from adapters.files.editions import parse_toml, read_small
from domain.problems import Place, Refused
from domain.records.base import Frozen, Slug
from domain.records.office_details import Accounts, Collector
from domain.records.parsing import parse_model, quoted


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
