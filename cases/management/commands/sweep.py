from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from cases.tasks import run_sweep


class Command(BaseCommand):
    help = "Queue the reminders and escalate the cases that are due. A worker delivers the mail."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--dry-run", action="store_true", help="list what would happen, and change nothing")

    def handle(self, *args: Any, dry_run: bool, **options: Any) -> None:
        count = 0
        for step in run_sweep(dry_run=dry_run):
            self.stdout.write(step)
            count += 1
        self.stdout.write(f"Steps {'that would be ' * dry_run}taken: {count}.")
