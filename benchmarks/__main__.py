"""Runs each benchmark topic on a scratch installation. Exits with 1 if a target is missed."""

import argparse
import importlib
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import django

from benchmarks.harness import Bench
from tests.servers.installation import Installation
from tests.servers.postgresql import PostgreSQL


def find_topics() -> list[str]:
    # Read as text, since a topic cannot be imported before Django is set up.
    return sorted(path.stem for path in Path(__file__).parent.glob("*.py") if "\ndef run(" in path.read_text())


def run_topic(topic: str, *, quick: bool, on_postgresql: bool) -> bool:
    print(f"{topic}, on {'PostgreSQL' if on_postgresql else 'SQLite'}", flush=True)
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="airdocket-benchmark-"))
        postgresql = stack.enter_context(PostgreSQL()) if on_postgresql else None
        variables = {"DATABASE_URL": postgresql.new_database()} if postgresql else {}
        installation = stack.enter_context(Installation(folder, **variables))
        installation.run("migrate")
        os.environ.clear()
        os.environ.update(installation.env, DJANGO_SETTINGS_MODULE="config.settings")
        django.setup()
        bench = Bench(installation, quick=quick, postgresql=postgresql)
        importlib.import_module(f"benchmarks.{topic}").run(bench)
    # Targets are set for the full sizes.
    return quick or not bench.missed


def main() -> int:
    topics = find_topics()
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("topic", nargs="?", choices=topics, help="all of them, if left out")
    parser.add_argument("--quick", action="store_true", help="small sizes, to see that the benchmarks work")
    parser.add_argument("--postgresql", action="store_true", help="on a PostgreSQL cluster of its own")
    options = parser.parse_args()
    if options.topic:
        return 0 if run_topic(options.topic, quick=options.quick, on_postgresql=options.postgresql) else 1
    runs = [subprocess.run([sys.executable, "-m", "benchmarks", topic, *sys.argv[1:]]) for topic in topics]
    return int(any(done.returncode for done in runs))


if __name__ == "__main__":
    sys.exit(main())
