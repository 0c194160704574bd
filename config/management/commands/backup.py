import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand

from config.backups.backup import back_up


class Command(BaseCommand):
    help = "Save the database and the files in one new file. The server may be running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            if file.exists():
                raise ValidationError(f"{file} exists, and a backup never replaces anything. Give a new name.")
            summary = back_up(file)
        except OSError as error:
            raise ValidationError(f"No backup was written to {file}: {error.strerror or error}.") from None
        self.stdout.write(f"Saved {summary}")
        if summary.faults:
            self.stderr.write("\n".join(["The backup is of a damaged installation.", *summary.faults]))
            sys.exit(1)
