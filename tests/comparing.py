"""Compares this tree with a release, for `scripts/compare`. A third ledger changes release half way."""

import pickle
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.messy_office import MessyOffice, first_difference

# The release's own packages come before this tree's, which only lends it the office.
_THERE = """
import pickle, sys
sys.path.append(sys.argv[1])
office, months, last = pickle.load(sys.stdin.buffer)
office.live(months)
pickle.dump(office.conclude() if last else office, sys.stdout.buffer)
"""


def under_release(python, office, months, *, last):
    command = [python, "-P", "-c", _THERE, Path(__file__).parents[1]]
    return pickle.loads(subprocess.check_output(command, input=pickle.dumps((office, months, last))))


def differences(python, seed, months):
    with TemporaryDirectory() as name:
        folder, half = Path(name), months // 2
        ours = MessyOffice(folder / "ours.db", folder, seed).live(months).conclude()
        office = under_release(python, MessyOffice(folder / "theirs.db", folder, seed), half, last=False)
        upgraded = shutil.copy(office.location, folder / "upgraded.db")
        theirs = under_release(python, office, months - half, last=True)
        office.location = str(upgraded)
        mixed = office.live(months - half).conclude()
    return {"this tree": first_difference(ours, theirs), "after an upgrade": first_difference(mixed, theirs)}


def main(python, first=0, seeds=10, months=30):
    differing = 0
    for seed in range(int(first), int(first) + int(seeds)):
        found = {name: difference for name, difference in differences(python, seed, int(months)).items() if difference}
        print(f"seed {seed}: {found or 'the same'}", flush=True)
        differing += bool(found)
    return bool(differing)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
