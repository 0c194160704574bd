"""Stores files under their hash, and hands them out as downloads."""

import hashlib
import logging
from collections.abc import Iterator
from pathlib import PureWindowsPath

from django.contrib.auth.base_user import AbstractBaseUser
from django.core.exceptions import ValidationError
from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.http import FileResponse

from records.audit import record
from records.models import StoredFile
from records.transactions import action

logger = logging.getLogger(__name__)

MAX_UPLOAD_MB = 25


def validate_upload_size(upload: File) -> None:
    if upload.size > MAX_UPLOAD_MB * 1024 * 1024:
        raise ValidationError(f"The file is larger than {MAX_UPLOAD_MB} MB.", code="too-large")


def store_file(actor: AbstractBaseUser | None, content: File | bytes, name: str = "") -> StoredFile:
    """Keeps a file for good. Call it outside an action for a large one, so that nobody waits for the copy."""
    file = ContentFile(content) if isinstance(content, bytes) else content
    stored = StoredFile(
        name=_plain_name(name or file.name or ""),
        size=file.size,
        sha256=_sha256(file),
        stored_by_id=actor.pk if actor else None,
    )
    try:
        # A copy that a crash cut short is written again.
        if not is_intact(stored):
            default_storage.delete(stored.path)
            default_storage.save(stored.path, file)
    except OSError as error:
        logger.exception("A file could not be written.")
        raise ValidationError(
            "The file could not be stored, so nothing was saved. Try again, or tell the agency's administrator."
        ) from error
    _register(actor, stored)
    return stored


@action
def _register(actor: AbstractBaseUser | None, stored: StoredFile) -> None:
    stored.save()
    # The name stays out of the trail: it can give a trade secret away.
    record(actor, "file.stored", stored, "Stored a file.", {"sha256": stored.sha256, "size": stored.size})


def download(stored: StoredFile) -> FileResponse:
    """The caller has checked that the user may have this file."""
    return FileResponse(stored.open(), as_attachment=True, filename=stored.name)


def file_faults() -> Iterator[str]:
    for stored in StoredFile.objects.iterator():
        if not is_intact(stored):
            yield f"Stored file {stored.pk} ({stored.path}) is missing or was changed."


def is_intact(stored: StoredFile) -> bool:
    try:
        with default_storage.open(stored.path, "rb") as file:
            return _sha256(file) == stored.sha256
    except FileNotFoundError:
        return False


def _sha256(file: File) -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    return digest.hexdigest()


def _plain_name(name: str) -> str:
    printable = "".join(character for character in name if character.isprintable())
    return PureWindowsPath(printable).name[-200:] or "file"
