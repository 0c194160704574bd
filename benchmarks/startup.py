"""How long a small command takes, beside a process that only loads Django's database layer."""

import subprocess
import sys

from benchmarks.harness import Bench


def run(bench: Bench) -> None:
    bare = [sys.executable, "-c", "import django.db.models, django.core.management"]
    baseline = bench.time("Python with Django's ORM", lambda: subprocess.run(bare, check=True))
    command = bench.time("due_date", lambda: bench.installation.run("due_date", "2026-03-02"))
    bench.ratio("due_date, against Python with Django's ORM", command, baseline, at_most=3)
    bench.command("due_date, once", "due_date", "2026-03-02")
