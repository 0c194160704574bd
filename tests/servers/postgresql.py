import os
import shutil
import signal
import subprocess
import tempfile
import uuid
from pathlib import Path

import psycopg

from tests.servers.processes import LOOPBACK, Process, free_port


def postgresql_programs():
    """The folder of the server's programs, which Debian keeps off the PATH. None if there is none."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return Path(found).resolve().parent if found else None


class PostgreSQL(Process):
    """A cluster of its own, which is removed at the end of the `with` block."""

    def __init__(self):
        programs = postgresql_programs()
        if programs is None:
            raise FileNotFoundError("The PostgreSQL server is not installed.")
        self.port = free_port()
        # Not under pytest's folder, which only its owner may enter.
        self._folder = Path(tempfile.mkdtemp(prefix="airdocket-postgresql-"))
        options = {"cwd": self._folder}
        if os.geteuid() == 0:
            # PostgreSQL refuses to run as root.
            shutil.chown(self._folder, "nobody")
            options["user"] = "nobody"
        cluster = self._folder / "cluster"
        initdb = [programs / "initdb", cluster, "--auth=trust", "--username=airdocket", "--no-sync"]
        subprocess.run([*initdb, "--encoding=UTF8", "--locale=C"], check=True, capture_output=True, **options)
        command = [programs / "postgres", "-D", cluster, "-h", LOOPBACK, "-p", self.port, "-k", ""]
        super().__init__(command, self._folder / "log", self._answers, **options)

    def __exit__(self, *error):
        if self.is_running:
            self.stop(signal.SIGQUIT)
        shutil.rmtree(self._folder)

    def stop(self, how=signal.SIGINT):
        """SIGINT is PostgreSQL's fast shutdown, which does not wait for its clients to leave."""
        return super().stop(how)

    def new_database(self):
        """Creates an empty database, and returns its DATABASE_URL."""
        name = f"airdocket_{uuid.uuid4().hex}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def _url(self, database):
        return f"postgres://airdocket@{LOOPBACK}:{self.port}/{database}"

    def _answers(self):
        try:
            psycopg.connect(self._url("postgres")).close()
        except psycopg.OperationalError:
            return False
        return True
