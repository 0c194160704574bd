"""Loads a backup into an empty installation: all of it, or nothing."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management.color import no_style
from django.db import DatabaseError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model

from accounts.models import User
from config import installation
from config.backups import archive
from config.backups.contents import FILES, FORMAT, MANIFEST, TABLES, Summary
from config.backups.rows import load_rows, saved_models
from records.audit import chain_faults, chain_head
from records.files import is_intact
from records.models import AuditEvent, StoredFile

Members = Iterator[tuple[str, IO[bytes]]]

_STORED_PATH = re.compile(r"[0-9a-f]{2}/[0-9a-f]{64}")


def restore(path: Path) -> Summary:
    with installation.mark_in_use(alone=True), installation.migration_lock():
        _refuse_records()
        archive.check(path)
        members = archive.members(path)
        migrations, summary = _read_manifest(members)
        try:
            with _all_or_nothing() as written:
                _drop_tables()
                _load(members, _migrate_to(migrations), summary, written)
        except (DatabaseError, KeyError, ValueError) as error:
            cause = str(error).partition("\n")[0]
            raise ValidationError(f"The backup does not fit this database, so nothing was restored: {cause}") from None
        # From here it is an ordinary upgrade, which the next command finishes if this one is stopped.
        installation.migrate()
        summary.faults.extend(chain_faults())
        if chain_head() != summary.head:
            summary.faults.append("The audit chain does not end where the backup says.")
    return summary


def _refuse_records() -> None:
    tables = connection.introspection.table_names()
    if _own_tables() and AuditEvent._meta.db_table not in tables:
        raise ValidationError("The database holds another application's tables. Restore into an empty one.")
    if any(model._meta.db_table in tables and model._default_manager.exists() for model in (AuditEvent, User)):
        raise ValidationError(
            "This installation holds records, which a restore would replace. "
            "Point AIRDOCKET_DATA at a new folder, or DATABASE_URL at an empty database."
        )


def _read_manifest(members: Members) -> tuple[set[tuple[str, str]], Summary]:
    name, content = next(members)
    manifest = json.load(content) if name == MANIFEST else {}
    migrations = {(app, migration) for app, migration in manifest.get("migrations", [])}
    if manifest.get("format") != FORMAT or migrations - installation.shipped_migrations():
        raise ValidationError("The backup was made by a newer release of Airdocket. Restore it with that release.")
    return migrations, Summary(tuple(manifest["head"]))


@contextmanager
def _all_or_nothing() -> Iterator[list[str]]:
    """One transaction for schema and rows. The files named in the list are removed if it fails."""
    written: list[str] = []
    try:
        # SQLite changes its schema in a transaction only if foreign keys were switched off before it.
        with connection.constraint_checks_disabled(), transaction.atomic():
            yield written
            connection.check_constraints()
    except BaseException:
        for name in written:
            with suppress(OSError):
                default_storage.delete(name)
        raise


def _own_tables() -> list[str]:
    prefixes = ("django_", *(f"{label}_" for label in apps.app_configs))
    return [table for table in connection.introspection.table_names() if table.startswith(prefixes)]


def _drop_tables() -> None:
    """An earlier command may have made the schema and loaded the starter rulebook. The backup has its own."""
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for table in _own_tables():
            cursor.execute(f"DROP TABLE IF EXISTS {connection.ops.quote_name(table)}{cascade}")


def _migrate_to(migrations: set[tuple[str, str]]) -> dict[str, type[Model]]:
    """Makes the backup's schema, empty. Unlike `migrate`, the executor loads no starter rows."""
    executor = MigrationExecutor(connection)
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [step for step in everything if (step[0].app_label, step[0].name) in migrations]
    models = saved_models(executor.migrate(None, plan=plan).apps)
    with connection.cursor() as cursor:
        # A migration may have added rows, which the backup has as well.
        for table in models:
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(table)}")
    return models


def _load(members: Members, models: dict[str, type[Model]], summary: Summary, written: list[str]) -> None:
    for name, content in members:
        folder, _, rest = name.partition("/")
        if folder == TABLES:
            summary.rows += load_rows(models[rest.partition("/")[0]], content.read())
        elif folder == FILES and _STORED_PATH.fullmatch(rest):
            summary.files += 1
            _put_file(rest, File(content, rest), written)
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
        # Without statistics, the first pages would be planned as for empty tables.
        if connection.vendor == "postgresql":
            cursor.execute(f"ANALYZE {', '.join(map(connection.ops.quote_name, models))}")


def _put_file(name: str, file: File, written: list[str]) -> None:
    """A file that is there already, as in a bucket that outlived its database, is never taken away."""
    if not default_storage.exists(name):
        written.append(name)
    elif is_intact(StoredFile(sha256=name.rpartition("/")[2])):
        return
    else:
        default_storage.delete(name)
    default_storage.save(name, file)
