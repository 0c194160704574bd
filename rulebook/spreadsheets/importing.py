"""A supervisor uploads a spreadsheet, sees what it would change, and applies all of it or none."""

from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from accounts.models import User
from accounts.roles import Role
from records.audit import record
from records.files import store_file
from records.transactions import action
from rulebook.models import Revision, Upload
from rulebook.spreadsheets.merging import Outcome, merge
from tables.errors import UnreadableFile
from tables.reader import Sheet, read_sheets

_MOST_ROWS = 20_000


@dataclass(frozen=True)
class Preview:
    outcome: Outcome
    revision: str


def upload_spreadsheet(actor: User, content: bytes, name: str) -> Upload:
    actor.require_role(Role.SUPERVISOR)
    _read(content, name)
    return Upload.objects.create(file=store_file(actor, content, name))


def preview_import(actor: User, upload: Upload) -> Preview:
    actor.require_role(Role.SUPERVISOR)
    return _rehearse(_read(upload.file.read(), upload.file.name))


@action
def _rehearse(sheets: list[Sheet]) -> Preview:
    """Runs the real import and rolls it back, so that the preview cannot differ from it."""
    revision = str(Revision.current())
    outcome = merge(sheets)
    transaction.set_rollback(True)
    return Preview(outcome, revision)


@action
def apply_import(actor: User, upload: Upload, revision: str) -> Outcome:
    """`revision` is that of the preview that the actor saw."""
    actor.require_role(Role.SUPERVISOR)
    upload.refresh_from_db()
    if upload.applied_at:
        raise ValidationError("This file has already been imported.")
    if revision != str(Revision.current()):
        raise ValidationError("The rulebook has changed since your preview. Check the new preview first.")
    outcome = merge(_read(upload.file.read(), upload.file.name))
    if outcome.problems:
        raise ValidationError([str(problem) for problem in outcome.problems])
    if not outcome.changes:
        raise ValidationError("This file changes nothing.")

    for line, edit in outcome.changes:
        edit.record(actor, f"Imported from {upload}, sheet {line.sheet}, row {line.number}.")
    upload.applied_at = timezone.now()
    upload.save()
    counts = ", ".join(f"{count} {verb}" for verb, count in outcome.counts.items() if count)
    record(actor, "rulebook.imported", upload, f"Imported {upload}: {counts}.", {"sha256": upload.file.sha256})
    return outcome


def _read(content: bytes, name: str) -> list[Sheet]:
    try:
        return read_sheets(content, name, max_rows=_MOST_ROWS)
    except UnreadableFile as error:
        raise ValidationError({"file": str(error)}) from None
