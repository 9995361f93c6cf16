"""A settings file: the office's collectors, its agents and its chart of accounts, in TOML."""

from pathlib import Path

from adapters.files.editions import parse_toml, read_small
from domain.problems import Place, placed
from domain.records.base import Frozen, Slug
from domain.records.office_details import Accounts, Collector, SlipAgent
from domain.records.parsing import parse_model


class OfficeSettings(Frozen):
    collectors: dict[Slug, Collector] = {}  # noqa: RUF012 - pydantic copies a default
    slip_agents: dict[Slug, SlipAgent] = {}  # noqa: RUF012
    accounts: Accounts = Accounts()


def read_settings(path: Path) -> OfficeSettings:
    return parse_settings(read_small(path), str(path))


def parse_settings(content: bytes, name: str) -> OfficeSettings:
    with placed(Place(name)):
        return parse_model(OfficeSettings, parse_toml(content, name))
