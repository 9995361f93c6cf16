"""What the tests send to workers, which must be able to import it."""

import os
import signal

from domain.problems import NotFound, Place, Problem
from domain.text import Text

PROBLEMS = tuple(Problem(Text("long " * 9, "長い"), "index", place=Place("a.csv", line)) for line in range(500))
_held = []


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def die_once_at(contract, marker):
    """The first worker to load this contract is killed, with its page in hand."""
    from adapters.store.log import Log

    load = Log.contracts

    def contracts(log, ids):
        if contract in ids and not marker.exists():
            marker.touch()
            die()
        return load(log, ids)

    Log.contracts = contracts


def refuse(page):
    raise NotFound(*PROBLEMS)


def lack_a_package(page):
    raise ModuleNotFoundError("No module named 'absent'")


def hold(pipe):
    _held.append(pipe)
    pipe.send("held")
