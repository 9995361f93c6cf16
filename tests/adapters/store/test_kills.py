"""The process is killed at each of its writes in turn, and the command is given again."""

import os
import resource
import signal
from functools import partial
from itertools import count
from multiprocessing.connection import wait

import pytest

from adapters.usecases.parallel import workers
from tests import tasks
from tests.faults import FORK, THROUGH, die_at_write, in_child, invoices, invoices_due, opened, portfolio, wipe
from tests.support import write_journal

pytestmark = pytest.mark.both_databases

pytestmark = pytest.mark.usefixtures("small_pages")
KILLED = -signal.SIGKILL


def killed_at(write, location, command):
    def child():
        die_at_write(write)
        with opened(location) as ledger:
            command(ledger)

    code = in_child(child)
    assert code in (0, KILLED)
    return code == KILLED


def test_a_killed_import_leaves_all_of_its_file_or_none_and_loses_nothing_earlier(location, tmp_path):
    records = portfolio(4)
    earlier, later = (
        write_journal(tmp_path / "a.jsonl", records[:-9]),
        write_journal(tmp_path / "b.jsonl", records[-9:]),
    )
    found = set()
    for write in count(1):
        wipe(location)
        with opened(location) as ledger:
            ledger.import_files(earlier)
            acknowledged = ledger.head()
        if not killed_at(write, location, lambda ledger: ledger.import_files(later)):
            break
        with opened(location) as ledger:
            found.add(survived := ledger.head()["position"] - acknowledged["position"])
            assert ledger.import_files(later)["recorded"] == (0 if survived else 9)
            assert [len(statement["bills"]) for statement in ledger.statements()] == [2] * 4
            assert ledger.verify(head=acknowledged["hash"])["ok"]

    assert found == {0, 9 + 1}  # The file's lines, and the note that it was imported.


def test_a_killed_run_leaves_whole_pages_and_goes_on_with_the_next_number(location, tmp_path):
    journal, found = write_journal(tmp_path / "a.jsonl", portfolio(3)), set()
    for write in count(1):
        wipe(location)
        with opened(location) as ledger:
            ledger.import_files(journal)
        if not killed_at(write, location, lambda ledger: ledger.run(THROUGH)):
            break
        with opened(location) as ledger:
            found.add(issued := len(invoices(ledger)))
            head = ledger.head()["hash"]
            assert ledger.run(THROUGH)["issued"] == 6 - issued
            assert invoices(ledger) == invoices_due(3)
            assert ledger.verify(head=head)["ok"]

    assert found == {0, 4, 6}


def test_a_ledger_killed_while_it_is_made_is_made_again(location):
    for write in count(1):
        wipe(location)
        if not killed_at(write, location, lambda ledger: None):
            break
        with opened(location) as ledger:
            assert ledger.verify()["ok"]

    assert write > 5


def test_a_commit_torn_in_the_middle_of_sqlites_own_write_never_happened(tmp_path):
    location, journal = str(tmp_path / "ledger.db"), write_journal(tmp_path / "a.jsonl", portfolio(20))

    def die_at_byte(limit):
        """The system ends a process that writes past its limit on a file's size."""
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
        with opened(location) as ledger:
            ledger.import_files(journal)

    with opened(location):
        pass
    for limit in (33_000, 41_001, 49_999):
        assert in_child(partial(die_at_byte, limit)) == -signal.SIGXFSZ
        assert (tmp_path / "ledger.db-wal").stat().st_size == limit
        with opened(location) as ledger:
            assert ledger.head()["position"] == 0

    with opened(location) as ledger:
        assert ledger.import_files(journal)["recorded"] == len(portfolio(20))
        assert ledger.verify()["ok"]


def test_a_pools_processes_end_when_their_parent_is_killed():
    reader, writer = FORK.Pipe(duplex=False)

    def parent():
        with workers.processes(1) as pool:
            pool.start(partial(tasks.hold, writer))()
            os.kill(os.getpid(), signal.SIGKILL)

    child = FORK.Process(target=parent)
    child.start()
    writer.close()
    assert reader.recv() == "held"
    assert wait([reader], 30)
    with pytest.raises(EOFError):  # Nobody is left to hold the pipe's other end.
        reader.recv()
    child.join()
