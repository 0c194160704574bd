"""Storage places, instruments and acceptance limits: the short lists that forms choose from."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse

from administration.actions import REGISTERS, save_entry
from administration.views.settings import InAdministration
from pages.forms import form_for
from pages.lists import ListPage
from pages.views import ActionPage, Link


class Register(InAdministration):
    """A short list that forms choose from. `route` names its edit page, and with an "s" its list."""

    model: Any
    route: str

    @property
    def columns(self) -> list[str]:
        return [field.name for field in self.model._meta.fields if not field.primary_key]


class RegisterList(Register, ListPage):
    def get_title(self) -> str:
        return str(self.model._meta.verbose_name_plural).capitalize()

    def get_buttons(self) -> list[Link | None]:
        return [Link.to("Add one", f"administration:{self.route}")]

    def get_queryset(self) -> QuerySet:
        return self.model.objects.all()

    @property
    def table_class(self) -> Any:  # type: ignore[override]
        def target(record: Any) -> str:
            return (
                record.get_absolute_url()
                if hasattr(record, "get_absolute_url")
                else reverse(f"administration:{self.route}", args=[record.pk])
            )

        columns = {name: tables.Column(linkify=name == "name" and target) for name in self.columns}
        return type("RegisterTable", (tables.Table,), columns | {"retired": tables.BooleanColumn(yesno="Yes,No")})


class RegisterEntry(Register, ActionPage):
    @cached_property
    def entry(self) -> Any:
        return get_object_or_404(self.model, pk=self.kwargs["entry_pk"]) if "entry_pk" in self.kwargs else self.model()

    def get_title(self) -> str:
        return str(self.entry) if self.entry.pk else f"New {self.model._meta.verbose_name}"

    def get_crumbs(self) -> list[Link]:
        return [
            *super().get_crumbs(),
            Link.to(str(self.model._meta.verbose_name_plural).capitalize(), f"administration:{self.route}s"),
        ]

    def get_subject(self) -> Any:
        return self.entry if self.entry.pk else None

    def get_form_class(self) -> Any:
        return form_for(self.model, *self.columns)

    def get_initial(self) -> dict[str, Any]:
        return forms.model_to_dict(self.entry)

    def perform(self, form: Any) -> str:
        save_entry(self.user, self.entry, **form.cleaned_data)
        return self.get_crumbs()[-1].url


def register_views(model: Any, route: str) -> tuple[Any, Any]:
    options = {"model": model, "route": route, "roles": REGISTERS[model]}
    views: list[Any] = [type(view.__name__, (view,), options) for view in (RegisterList, RegisterEntry)]
    return views[0].as_view(), views[1].as_view()
