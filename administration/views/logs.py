"""The outbox, and the log of who opened confidential data."""

from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import OuterRef, QuerySet, Subquery
from django.shortcuts import get_object_or_404
from django.urls import reverse

from accounts.models import User
from accounts.roles import ENFORCERS, Role
from administration.outbox import messages_visible_to, send_again
from administration.views.settings import InAdministration
from cases.models import Case
from formulations.submissions import OPENED
from pages.columns import TagColumn
from pages.filters import TextFilter
from pages.forms import form_for
from pages.lists import ListPage
from pages.views import ActionPage, Link
from records.models import AuditEvent, Message


class MessageTable(tables.Table):
    subject = tables.Column(linkify=lambda record: reverse("administration:message", args=[record.pk]))
    recipient = tables.Column("To")
    queued_at = tables.DateTimeColumn(verbose_name="Queued")
    state = TagColumn()


class MessageFilter(django_filters.FilterSet):
    q = TextFilter("subject", "recipient")
    state = django_filters.ChoiceFilter(choices=Message.State.choices, label="State")


class Outbox(InAdministration, ListPage):
    roles = (*ENFORCERS, Role.ADMINISTRATOR)
    title = "Outbox"
    table_class = MessageTable
    filterset_class = MessageFilter
    empty_text = "No message has been written."

    def get_queryset(self) -> QuerySet:
        return messages_visible_to(self.user).defer("body").order_by("-pk")


class MessagePage(InAdministration, ActionPage):
    roles = Outbox.roles
    template_name = "administration/message.html"
    form_class = form_for(Message, recipient=forms.EmailField(label="Send it again, to", max_length=254))
    submit_label = "Send it again"

    @cached_property
    def message(self) -> Message:
        return get_object_or_404(messages_visible_to(self.user), pk=self.kwargs["message_id"])

    def get_title(self) -> str:
        return self.message.subject

    def get_crumbs(self) -> list[Link]:
        return [*super().get_crumbs(), Link.to("Outbox", "administration:outbox")]

    def get_initial(self) -> dict[str, Any]:
        return {"recipient": self.message.recipient}

    def perform(self, form: Any) -> str:
        return reverse("administration:message", args=[send_again(self.user, self.message, **form.cleaned_data).pk])


class OpeningTable(tables.Table):
    at = tables.DateTimeColumn(verbose_name="When")
    actor_name = tables.Column("Who")
    case = tables.Column(orderable=False)
    summary = tables.Column("What", orderable=False)


class OpeningFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(method="of_case", label="Case number")
    actor = django_filters.ModelChoiceFilter(queryset=User.objects.filter(is_manufacturer=False), label="Who")

    def of_case(self, rows: QuerySet, name: str, number: str) -> QuerySet:
        return rows.filter(docket__in=Case.objects.filter(number=number.upper()).values("sample"))


class Openings(InAdministration, ListPage):
    roles = (Role.SUPERVISOR,)
    title = "Who opened confidential data"
    table_class = OpeningTable
    filterset_class = OpeningFilter
    export_columns = {"When": "at", "Who": "actor_name", "Case": "case", "What": "summary"}
    empty_text = "Nobody has opened confidential data."

    def get_queryset(self) -> QuerySet:
        number = Case.objects.filter(sample=OuterRef("docket")).values("number")
        return AuditEvent.objects.filter(action=OPENED).annotate(case=Subquery(number)).reverse()
