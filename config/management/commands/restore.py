import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand

from config.backups.restore import restore


class Command(BaseCommand):
    help = "Load a backup into an empty installation, on either database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            summary = restore(file)
        except OSError as error:
            raise ValidationError(f"{file} was not restored: {error.strerror or error}.") from None
        self.stdout.write(f"Restored {summary}")
        if summary.faults:
            self.stderr.write("\n".join(["The backup was of a damaged installation.", *summary.faults]))
            sys.exit(1)
