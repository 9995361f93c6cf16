"""A real PostgreSQL for the tests, on a socket in a private folder. It leaves nothing behind.

It takes only the programs from the machine's installation, and never touches a cluster that is already there.
Run as a module, it exits with 1 if it finds none.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import psycopg

# The shell stops the server once its input ends, which happens even if the tests are killed.
_SUPERVISOR = """
"$1/initdb" -D data -U yakkan -A trust -E UTF8 --no-locale --no-sync >&2 &&
"$1/pg_ctl" -D data -l log -o "$2" -w start >&2 &&
echo ready && read -r _
"$1/pg_ctl" -D data -m immediate -w stop >&2 || cat log >&2
rm -rf "$PWD"
"""
# No test cuts the machine's power, so nothing needs to reach the disk.
_SETTINGS = "-c listen_addresses= -c fsync=off -c full_page_writes=off -c shared_buffers=32MB -c autovacuum=off"
_OLDEST = 13  # For DROP DATABASE ... WITH (FORCE).
_OWNER = {"user": "nobody"} if os.geteuid() == 0 else {}  # PostgreSQL refuses to run as root.


class Server:
    def __init__(self, folder):
        self.folder = folder
        self._numbers = count(1)

    def url(self, database):
        return f"postgresql://yakkan@/{database}?host={self.folder}&port=5432"

    def execute(self, statement):
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(statement)

    @contextmanager
    def database(self, options=""):
        """The URL of a new, empty database."""
        name = f"ledger_{next(self._numbers)}"
        self.execute(f"CREATE DATABASE {name} {options}")
        try:
            yield self.url(name)
        finally:
            self.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def running():
    programs = installed()
    folder = Path(tempfile.mkdtemp(prefix="yakkan-pg-"))  # A socket's path must be short, and pytest's are long.
    if _OWNER:
        shutil.chown(folder, **_OWNER)
    with (
        tempfile.TemporaryFile("w+") as log,
        subprocess.Popen(
            ["sh", "-c", _SUPERVISOR, "sh", programs, f"-k '{folder}' -p 5432 {_SETTINGS}"],
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            start_new_session=True,
            **_OWNER,
        ) as supervisor,
    ):
        if supervisor.stdout.readline() != b"ready\n":
            log.seek(0)
            raise RuntimeError(f"PostgreSQL did not start:\n{log.read()}")
        try:
            yield Server(folder)
        finally:
            supervisor.communicate(b"\n")


class NotInstalled(Exception):
    pass


def installed():
    """The folder of the server's programs."""
    wanted = f"initdb, pg_ctl and postgres, version {_OLDEST} or later"
    if _OWNER:
        wanted += ", where the user nobody can run them"
    if chosen := os.environ.get("YAKKAN_POSTGRES_BIN"):
        if not _usable(folder := Path(chosen).absolute()):
            raise NotInstalled(f"YAKKAN_POSTGRES_BIN is {chosen}, but must be a folder with {wanted}.")
        return folder
    if found := next(filter(_usable, _candidates()), None):
        return found
    raise NotInstalled(
        "Found no PostgreSQL server. Install one: `apt-get install postgresql`, `dnf install postgresql-server`,\n"
        "`brew install postgresql` or `conda install -c conda-forge postgresql`. If it is not on the path, set\n"
        f"YAKKAN_POSTGRES_BIN to the folder with {wanted}."
    )


def _candidates():
    if folder := _output("pg_config", "--bindir"):
        yield Path(folder)
    for folder in os.get_exec_path():
        if program := shutil.which("postgres", path=folder):
            yield Path(program).resolve().parent
    yield from sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)  # Debian keeps them off the path.


def _usable(folder):
    """pg_config also comes with the client alone, and an installation in root's home is closed to other users."""
    programs = ("initdb", "pg_ctl", "postgres")
    versions = (re.search(r"\d+", _output(folder / name, "--version", cwd="/", **_OWNER)) for name in programs)
    return all(version and int(version[0]) >= _OLDEST for version in versions)


def _output(*command, **options):
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True, **options).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return ""


if __name__ == "__main__":
    try:
        installed()
    except NotInstalled as error:
        sys.exit(str(error))
