"""Brings the data folder and the database up to this release, and says who is using them."""

import fcntl
import hashlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from django.apps import apps
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import connection

from rulebook.loader import STARTER

_MIGRATION_LOCK = 311


def prepare() -> None:
    """Migrates, and so loads the starter rulebook, unless that was done. Costs little when it was."""
    if _is_prepared():
        return
    with migration_lock():
        # Another process may have done it while this one waited.
        if _is_prepared():
            return
        _refuse_newer_database()
        if sys.stderr.isatty():
            sys.stderr.write(f"Preparing the installation in {settings.DATA_DIR}.\n")
        migrate()


def migrate() -> None:
    """The caller holds `migration_lock`."""
    _stamp().unlink(missing_ok=True)
    call_command("migrate", verbosity=0, interactive=False)
    call_command("createcachetable", verbosity=0)
    _stamp().write_text(_release_fingerprint())


@contextmanager
def migration_lock() -> Iterator[None]:
    with _lock_file("migration") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        if connection.vendor != "postgresql":
            yield
            return
        # Other machines have other data folders, and share only the database.
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            connection.close()


def mark_in_use(*, alone: bool = False) -> IO[bytes]:
    """Servers share the folder; a restore needs it alone. The mark lasts while the returned file is open."""
    file = _lock_file("in-use")
    try:
        fcntl.flock(file, (fcntl.LOCK_EX if alone else fcntl.LOCK_SH) | fcntl.LOCK_NB)
    except BlockingIOError:
        file.close()
        raise ValidationError(f"The data folder {settings.DATA_DIR} is in use by a server or a restore.") from None
    return file


def applied_migrations() -> set[tuple[str, str]]:
    if "django_migrations" not in connection.introspection.table_names():
        return set()
    with connection.cursor() as cursor:
        cursor.execute("SELECT app, name FROM django_migrations")
        return set(cursor.fetchall())


def shipped_migrations() -> set[tuple[str, str]]:
    """By file name, since importing them all would slow every command."""
    return {
        (app.label, path.stem)
        for app in apps.get_app_configs()
        for path in Path(app.path, "migrations").glob("[0-9]*.py")
    }


def _is_prepared() -> bool:
    """The stamp covers the starter rows, which load after the migrations and can change without one."""
    try:
        stamped = _stamp().read_text() == _release_fingerprint()
    except FileNotFoundError:
        return False
    return stamped and _applied_to_installed_apps() == shipped_migrations()


def _applied_to_installed_apps() -> set[tuple[str, str]]:
    return {(app, name) for app, name in applied_migrations() if app in apps.app_configs}


def _refuse_newer_database() -> None:
    if _applied_to_installed_apps() - shipped_migrations():
        raise ValidationError("The database was upgraded by a newer release of Airdocket. Run that release.")


def _release_fingerprint() -> str:
    digest = hashlib.sha256(repr(sorted(shipped_migrations())).encode())
    for table in sorted(STARTER.glob("*.csv")):
        digest.update(table.read_bytes())
    return digest.hexdigest()


def _stamp() -> Path:
    return settings.DATA_DIR / "prepared"


def _lock_file(name: str) -> IO[bytes]:
    settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    return (settings.DATA_DIR / f"{name}.lock").open("ab")
