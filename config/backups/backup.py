"""Saves the database and the files as they were at one moment, while others go on writing."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.apps import apps
from django.core.files.storage import default_storage
from django.db import connection, transaction
from django.utils import timezone

from config.backups import archive
from config.backups.contents import FILES, FORMAT, MANIFEST, TABLES, Summary
from config.backups.rows import dump_rows, saved_models
from config.installation import applied_migrations, shipped_migrations
from records.audit import chain_head
from records.models import StoredFile


def back_up(path: Path) -> Summary:
    with archive.writing(path) as writer, _snapshot():
        summary = Summary(chain_head())
        manifest = {
            "format": FORMAT,
            "made_at": timezone.now().isoformat(),
            "migrations": sorted(applied_migrations() & shipped_migrations()),
            "head": summary.head,
        }
        writer.add_bytes(MANIFEST, json.dumps(manifest, indent=1).encode())
        for table, model in saved_models(apps).items():
            for number, (rows, part) in enumerate(dump_rows(model), 1):
                writer.add_bytes(f"{TABLES}/{table}/{number:06}.jsonl", part)
                summary.rows += rows
        # A file is written before its row and never changes, so the snapshot's rows all have theirs.
        for sha256 in StoredFile.objects.values_list("sha256", flat=True).distinct().iterator():
            _add_file(writer, StoredFile(sha256=sha256), summary)
    return summary


def _add_file(writer: archive.Writer, stored: StoredFile, summary: Summary) -> None:
    """One lost file must not cost the agency the backup of all the others."""
    try:
        file = default_storage.open(stored.path, "rb")
    except FileNotFoundError:
        summary.faults.append(f"The stored file {stored.path} is missing.")
        return
    with file:
        if writer.add(f"{FILES}/{stored.path}", file, file.size) != stored.sha256:
            summary.faults.append(f"The stored file {stored.path} was changed.")
    summary.files += 1


@contextmanager
def _snapshot() -> Iterator[None]:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                yield
            return
        # `atomic` would take SQLite's write lock, and stop everyone for as long as the backup runs.
        cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")
