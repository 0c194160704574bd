"""The transaction in which every action runs."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from django.db import connection, transaction

P = ParamSpec("P")
R = TypeVar("R")

WRITER_LOCK = 310


def take_writer_lock() -> None:
    """Waits until this transaction is the only one that may add to the record.

    The audit chain has one end, so its writers queue in any case. Queueing before anything is read
    also rules out lost updates and deadlocks. SQLite's immediate transactions already do this.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [WRITER_LOCK])


def action(function: Callable[P, R]) -> Callable[P, R]:
    """Runs a function in one transaction, one writer at a time.

    Its arguments were read before the lock was taken: call `refresh_from_db()` on any whose state it checks.
    """

    @wraps(function)
    def locked(*args: P.args, **kwargs: P.kwargs) -> R:
        with transaction.atomic():
            take_writer_lock()
            return function(*args, **kwargs)

    return locked
