"""What a benchmark topic measures with.

A topic is a module in this folder with a function `run(bench)`. It runs in a process of its own, with
Django set up on an empty scratch installation, so it may import models and call actions.
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from django.conf import settings
from django.db import connection
from django.test import Client

from tests.servers.installation import Installation
from tests.servers.postgresql import PostgreSQL

T = TypeVar("T")

# A child's peak starts at its parent's, so a small process stands between the benchmark and the command.
_METER = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss, os.waitstatus_to_exitcode(status))
"""


def signed_in(user: Any) -> Client:
    """For pages that are timed in this process."""
    settings.STAFF_NEED_SECOND_FACTOR = False
    client = Client(headers={"Host": "localhost"})
    client.force_login(user)
    return client


@dataclass(frozen=True)
class Usage:
    seconds: float
    peak_mb: float


class Bench:
    def __init__(self, installation: Installation, *, quick: bool, postgresql: PostgreSQL | None) -> None:
        self.installation = installation
        self.folder = installation.folder
        self.quick = quick
        self.missed: list[str] = []
        self._postgresql = postgresql

    def size(self, full: T, *, quick: T) -> T:
        return quick if self.quick else full

    def another_installation(self, name: str) -> Installation:
        """An empty installation on the same kind of database. Start its servers in a `with` block."""
        variables = {"DATABASE_URL": self._postgresql.new_database()} if self._postgresql else {}
        return Installation(self.folder / name, **variables)

    def time(self, label: str, work: Callable[[], object], *, repeat: int = 9) -> float:
        """The median in seconds, after one call that warms the caches."""
        work()
        times = []
        for _ in range(min(repeat, 3) if self.quick else repeat):
            start = time.perf_counter()
            work()
            times.append(time.perf_counter() - start)
        median = statistics.median(times)
        self.figure(label, median * 1000, "ms")
        return median

    def queries(self, label: str, work: Callable[[], object], *, at_most: int | None = None) -> int:
        statements = []

        def count(execute: Callable[..., object], sql: str, *rest: object) -> object:
            statements.append(sql)
            return execute(sql, *rest)

        with connection.execute_wrapper(count):
            work()
        self.figure(label, len(statements), "queries", at_most=at_most)
        return len(statements)

    def command(
        self, label: str, *arguments: object, on: Installation | None = None, at_most_mb: float | None = None
    ) -> Usage:
        """Runs an Airdocket command once, for its time and peak memory."""
        return self.child(label, *(on or self.installation).program, *arguments, on=on, at_most_mb=at_most_mb)

    def child(
        self, label: str, *command: object, on: Installation | None = None, at_most_mb: float | None = None
    ) -> Usage:
        """Runs any program once, in an installation's environment, for its time and peak memory."""
        metered = [sys.executable, "-S", "-c", _METER, *map(str, command)]
        done = subprocess.run(metered, env=(on or self.installation).env, stdout=subprocess.PIPE, check=True)
        seconds, peak, status = map(float, done.stdout.split())
        if status:
            raise RuntimeError(f"{label} ended with status {status:.0f}.")
        usage = Usage(seconds, peak / (1024**2 if sys.platform == "darwin" else 1024))
        self.figure(label, usage.seconds, "s")
        self.figure(f"{label}, peak memory", usage.peak_mb, "MB", at_most=at_most_mb)
        return usage

    def ratio(self, label: str, measured: float, baseline: float, *, at_most: float | None = None) -> None:
        self.figure(label, measured / baseline, "times", at_most=at_most)

    def figure(self, label: str, value: float, unit: str, *, at_most: float | None = None) -> None:
        """Prints one line of the report, and notes a missed target."""
        verdict = ""
        if at_most is not None:
            verdict = f"target {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
            if value > at_most:
                self.missed.append(label)
        number = f"{value:,}" if isinstance(value, int) else f"{value:,.2f}"
        print(f"  {label:<64} {number:>10} {unit:<8} {verdict}".rstrip(), flush=True)
