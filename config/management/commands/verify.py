import re
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand

from calculations.verification import verify_determinations
from records.audit import ORIGIN, chain_faults, chain_head
from records.files import file_faults
from records.models import AuditEvent
from records.triggers import missing_triggers

_HEAD = re.compile(r"(?:([0-9]{1,18}):)?([0-9a-f]{64})")


class Command(BaseCommand):
    help = "Check the audit chain, each stored file's hash and each determination's arithmetic."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--head", metavar="NUMBER:HASH", help="a head that was printed earlier")

    def handle(self, *args: Any, head: str | None, **options: Any) -> None:
        # Read first, so that it vouches for no event that came after the check.
        sequence, digest = chain_head()
        method_changes: list[str] = []
        damage = 0
        try:
            for fault in _damage(head, method_changes):
                self.stdout.write(f"Damage: {fault}")
                damage += 1
        except OSError as error:
            raise ValidationError(f"The stored files cannot be read: {error}") from None
        if method_changes:
            self.stdout.write("These are intact, but a corrected method now gives another result:")
            self.stdout.write("\n".join(f"  {message}" for message in method_changes))
        self.stdout.write(f"Chain head: {sequence}:{digest}")
        if damage:
            self.stdout.write(f"Faults found: {damage:,}.")
            sys.exit(1)
        self.stdout.write("The audit chain, the stored files and the determinations are intact.")


def _damage(head: str | None, method_changes: list[str]) -> Iterator[str]:
    if head is not None and not _chain_holds(head):
        yield "The chain does not hold the head noted earlier: events were removed or rewritten."
    yield from (f"The database trigger {name} is missing." for name in missing_triggers())
    yield from chain_faults()
    yield from file_faults()
    for finding in verify_determinations():
        if finding.is_damage:
            yield finding.message
        else:
            method_changes.append(finding.message)


def _chain_holds(head: str) -> bool:
    match = _HEAD.fullmatch(head.strip().lower())
    if not match:
        raise ValidationError("Give --head as verify prints it: a number, a colon and 64 hexadecimal digits.")
    sequence, digest = match.groups()
    events = AuditEvent.objects.filter(sequence=sequence) if sequence else AuditEvent.objects.all()
    return (int(sequence or 0), digest) == ORIGIN or events.filter(hash=digest).exists()
