from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError

from methods.refusal import Refusal
from tables.errors import UnreadableFile


class RefusingCommand(BaseCommand):
    """A command that answers bad input with one plain message and exit status 2."""

    requires_system_checks = []

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages), returncode=2) from error
        except (Refusal, UnreadableFile) as error:
            raise CommandError(str(error), returncode=2) from error
        except OSError as error:
            if error.filename is None:
                raise
            raise CommandError(f"{error.filename}: {error.strerror}.", returncode=2) from error
