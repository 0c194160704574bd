from collections.abc import Sequence
from typing import Any

from django.apps import AppConfig
from django.db import connection
from django.db.models.signals import post_migrate


class RulebookConfig(AppConfig):
    name = "rulebook"

    def ready(self) -> None:
        post_migrate.connect(offer_starter_rows, sender=self)


def offer_starter_rows(plan: Sequence[tuple[Any, bool]] = (), **kwargs: Any) -> None:
    from rulebook.loader import load_starter
    from rulebook.models import StarterRow

    went_backwards = any(backwards for _, backwards in plan)
    if not went_backwards and StarterRow._meta.db_table in connection.introspection.table_names():
        load_starter()
