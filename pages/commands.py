import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from methods.refusal import Refusal
from tables.errors import UnreadableFile
from tables.reader import MAX_BYTES, check_size


class FileCommand(BaseCommand):
    """Reads one file and prints JSON. Bad input gets one plain message and exit status 2."""

    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def answer(self, content: bytes) -> Any:
        raise NotImplementedError

    def check_answer(self, answer: Any) -> None:
        """May refuse after the answer was printed."""

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            with file.open("rb") as source:
                content = source.read(MAX_BYTES + 1)
            check_size(content)
            answer = self.answer(content)
            # Indenting takes the slow encoder, which a long answer would feel.
            self.stdout.write(json.dumps(answer, indent=None if len(content) > 100_000 else 2))
            self.check_answer(answer)
        except (Refusal, UnreadableFile) as error:
            raise CommandError(str(error), returncode=2) from error
        except OSError as error:
            raise CommandError(f"{file}: {error.strerror}.", returncode=2) from error
