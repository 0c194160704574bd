"""Checks that the database still has the triggers that the models declare."""

from collections.abc import Iterator

from django.apps import apps
from django.db import connection
from django.db.models import Model

from records.constraints import AppendOnly

LIST_TRIGGERS = {
    "postgresql": "SELECT tgname FROM pg_trigger WHERE tgenabled <> 'D'",
    "sqlite": "SELECT name FROM sqlite_master WHERE type = 'trigger'",
}


def append_only_models() -> Iterator[tuple[type[Model], AppendOnly]]:
    for model in apps.get_models():
        for constraint in model._meta.constraints:
            if isinstance(constraint, AppendOnly):
                yield model, constraint


def missing_triggers() -> list[str]:
    with connection.cursor() as cursor:
        cursor.execute(LIST_TRIGGERS[connection.vendor])
        present = {name for (name,) in cursor.fetchall()}
    declared = [name for _, constraint in append_only_models() for name in constraint.triggers(connection)]
    return [name for name in declared if name not in present]
