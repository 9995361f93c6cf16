"""Moving a ledger to another database."""

from dataclasses import replace
from functools import partial

from adapters.store.auditing.copying import copy_ledger
from adapters.store.database.engine import shown
from adapters.store.recorder import Head
from adapters.store.store import Store
from adapters.usecases.auditing import verification
from adapters.usecases.office import Office
from domain.problems import Conflict, Problem
from domain.text import Text


def move(office: Office, target: str) -> verification.Verification:
    """Copies the ledger into an empty database, and verifies it there. The old one stays as it is."""
    with office.progress(Text("Copying", "複製"), verification.head(office).position) as advance:
        copied = copy_ledger(office.store, target, advance, name=shown(target), accept=partial(_still_at, office))
    with Store(target) as moved:
        result = verification.verify(replace(office, store=moved), kept_hash=copied.hash)
    if verification.head(office) != copied:
        result.faults.append(verification.Fault(_overtaken(office), copied.position + 1))
    return result


def _still_at(office: Office, copied: Head) -> None:
    if verification.head(office) != copied:
        raise Conflict(Problem(_overtaken(office)))


def _overtaken(office: Office) -> Text:
    name = shown(office.store.location)
    return Text(
        f"someone wrote to {name} during the move; stop its writers, then move it to an empty database again",
        f"移行中に {name} へ書き込みがありました。書き込みを止めてから、空のデータベースへ移行し直してください",
    )
