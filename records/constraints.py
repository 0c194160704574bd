"""Database triggers that keep evidence as it was written."""

from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.backends.ddl_references import Statement, Table
from django.db.models import BaseConstraint, Model

MESSAGE = "This record is evidence and cannot be changed or removed."

POSTGRESQL_FUNCTION = f"""
CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN RAISE EXCEPTION '{MESSAGE}' USING ERRCODE = 'integrity_constraint_violation'; END $$
"""


class AppendOnly(BaseConstraint):
    """Refuses UPDATE and DELETE of a model's rows, on SQLite and PostgreSQL.

    With `once="issued_at"`, a row is frozen only from the moment that this field is set.

    As a constraint it is part of the model's state, so migrations create the triggers, and create
    them again whenever Django rebuilds a SQLite table.
    """

    def __init__(self, *, name: str, once: str | None = None) -> None:
        super().__init__(name=name)
        self.once = once

    def triggers(self, connection: BaseDatabaseWrapper) -> dict[str, str]:
        """Each trigger's name, with the command that it refuses."""
        commands = ["UPDATE", "DELETE", *(["TRUNCATE"] if connection.vendor == "postgresql" else [])]
        return {f"{self.name}_{command.lower()}": command for command in commands}

    def constraint_sql(self, model: Any, schema_editor: Any) -> Any:
        # A trigger cannot stand inside CREATE TABLE.
        schema_editor.deferred_sql.extend(self.create_statements(model, schema_editor))

    def create_sql(self, model: Any, schema_editor: Any) -> Any:
        return ";".join(map(str, self.create_statements(model, schema_editor)))

    def remove_sql(self, model: Any, schema_editor: Any) -> Any:
        return ";".join(self.drop_statements(model, schema_editor))

    def create_statements(self, model: type[Model], editor: BaseDatabaseSchemaEditor) -> list[Statement]:
        on_postgresql = editor.connection.vendor == "postgresql"
        refuse = "EXECUTE FUNCTION refuse_change()" if on_postgresql else f"BEGIN SELECT RAISE(ABORT, '{MESSAGE}'); END"
        each_row = "FOR EACH ROW" + (f" WHEN (OLD.{editor.quote_name(self.once)} IS NOT NULL)" if self.once else "")
        statements = [Statement(POSTGRESQL_FUNCTION)] if on_postgresql else []
        for name, command in self.triggers(editor.connection).items():
            scope = "FOR EACH STATEMENT" if command == "TRUNCATE" else each_row
            statements.append(
                Statement(
                    f"CREATE TRIGGER {name} BEFORE {command} ON %(table)s {scope} {refuse}",
                    table=Table(model._meta.db_table, editor.quote_name),
                )
            )
        return statements

    def drop_statements(self, model: type[Model], editor: BaseDatabaseSchemaEditor) -> list[str]:
        on_postgresql = editor.connection.vendor == "postgresql"
        table = f" ON {editor.quote_name(model._meta.db_table)}" if on_postgresql else ""
        return [f"DROP TRIGGER IF EXISTS {name}{table}" for name in self.triggers(editor.connection)]

    def validate(self, *args: Any, **kwargs: Any) -> None:
        """Any new row is valid."""

    def deconstruct(self) -> tuple[str, Any, dict[str, Any]]:
        path, args, kwargs = super().deconstruct()
        return path, args, kwargs | ({"once": self.once} if self.once else {})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AppendOnly) and (self.name, self.once) == (other.name, other.once)

    def __hash__(self) -> int:
        return hash((self.name, self.once))
