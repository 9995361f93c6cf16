"""Imports and invoices one month after another, as an office does, and prints what that took in each ledger.

Each journal is named after the day on which that happens. This uses only the public API, so any release can run it.
"""

import argparse
import json
import time
from pathlib import Path

from yakkan import Ledger


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ledgers", nargs="+", required=True)
    parser.add_argument("--journals", nargs="+", required=True, type=Path)
    chosen = parser.parse_args()
    for location in chosen.ledgers:
        issued, began = 0, time.process_time()
        with Ledger(location, user="benchmark", create=True) as ledger:
            for journal in chosen.journals:
                ledger.on(journal.stem).import_files(journal)
                issued += ledger.on(journal.stem).run(journal.stem[:7], release_held=True)["issued"]
        print(json.dumps([time.process_time() - began, issued]))


if __name__ == "__main__":
    main()
