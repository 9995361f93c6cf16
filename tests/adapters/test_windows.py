"""Windows, with its answers faked. None of this has run on the real thing."""

import errno
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

import pytest

from adapters import windows
from adapters.cli.speech import language
from adapters.files.output import replacing
from adapters.store.database.drivers import file_uri
from adapters.store.store import Store
from adapters.usecases.auditing import copies, verification
from adapters.usecases.office import Office
from adapters.usecases.parallel.workers import processes
from adapters.usecases.recording import importing
from domain.problems import Refused
from domain.records.reference_data import Setting


@dataclass
class Kernel32:
    display_language: int = 0x0411

    def GetUserDefaultUILanguage(self):  # noqa: N802
        return self.display_language

    def GetDriveTypeW(self, root):  # noqa: N802
        return {"C:\\": 3, "Z:\\": 4}[root]


@pytest.fixture(autouse=True)
def system(monkeypatch):
    fake = Kernel32()
    monkeypatch.setattr(windows, "kernel32", lambda: fake)
    return fake


@pytest.fixture
def share(tmp_path):
    """With two slashes a folder is itself here, and reads as //server/share."""
    (tmp_path / "share").mkdir()
    return Path(f"/{tmp_path}/share")


@pytest.mark.parametrize(
    ("display", "variables", "spoken"),
    [(0x0411, {}, "ja"), (0x0409, {}, "en"), (0x0411, {"YAKKAN_LANG": "en"}, "en"), (0x0409, {"LANG": "ja_JP"}, "ja")],
)
def test_the_language_is_the_systems_unless_a_variable_says(system, monkeypatch, display, variables, spoken):
    system.display_language = display
    for name in ("YAKKAN_LANG", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.setenv(name, variables.get(name, ""))
    assert language() == spoken


def test_there_are_at_most_61_processes():
    with processes(200) as many, processes(2) as few:
        assert (many.size, few.size) == (61, 2)


@pytest.mark.parametrize(
    ("name", "remote", "uri"),
    [
        (r"\\nas\gas\a.db", True, "file:////nas/gas/a.db"),
        ("//nas/gas/a.db", True, "file:////nas/gas/a.db"),
        (r"\\?\UNC\nas\gas\a.db", True, "file:////nas/gas/a.db"),
        (r"Z:\a.db", True, "file:///Z:/a.db"),
        (r"\\?\Z:\a.db", True, "file:///Z:/a.db"),
        (r"C:\gas #1\あ.db", False, "file:///C:/gas%20%231/%E3%81%82.db"),
        (r"\\?\C:\a.db", False, "file:///C:/a.db"),
    ],
)
def test_each_spelling_of_a_path(name, remote, uri):
    assert (windows.on_network(Path(name)), file_uri(PureWindowsPath(name))) == (remote, uri)


def test_sqlite_takes_a_share_without_a_host_and_refuses_one_with(share):
    with closing(sqlite3.connect(file_uri(PureWindowsPath(share / "a.db")), uri=True)):
        assert (share / "a.db").exists()
    with pytest.raises(sqlite3.OperationalError, match="invalid uri authority"):
        sqlite3.connect("file://nas/gas/a.db", uri=True)


def test_a_live_ledger_on_a_share_is_refused_and_leaves_nothing(share):
    with pytest.raises(Refused, match=r"network drive.*write-ahead log"):
        Store(str(share / "gas.db"), "create")
    assert list(share.iterdir()) == []


@pytest.mark.both_databases
def test_a_backup_goes_to_a_share_whole_and_can_be_verified_there(location, share, monkeypatch):
    opened, connect, copy = [], sqlite3.connect, share / "copy.db"
    monkeypatch.setattr(sqlite3, "connect", lambda name, *a, **k: opened.append(str(name)) or connect(name, *a, **k))
    with Store(location, "create") as store:
        office = Office(store, "tester")
        importing.record(office, [Setting(setting="approval_limit", yen=1)])
        copies.backup(office, copy)
        head = verification.head(office)
    assert not [name for name in opened if "/share/" in name]
    with Store(str(copy)) as store:
        found = verification.verify(Office(store, "tester"))
        assert (found.faults, found.head, list(share.iterdir())) == ([], head, [copy])
    with pytest.raises(Refused, match="network drive"):
        Store(str(copy), "write")
    (share / "copy.db-wal").touch()  # Someone has it open.
    with pytest.raises(Refused, match="network drive"):
        Store(str(copy))


def test_a_file_that_is_open_elsewhere_stays_and_the_message_says_to_close_it(tmp_path, monkeypatch):
    def denied(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    (report := tmp_path / "report.xlsx").write_text("old")
    monkeypatch.setattr(Path, "replace", denied)
    with pytest.raises(Refused, match="open in Excel"), replacing(report) as draft:
        draft.write_text("new")
    assert [one.read_text() for one in tmp_path.iterdir()] == ["old"]
