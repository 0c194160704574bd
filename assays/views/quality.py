"""Batches, control charts and the approvals of alternative methods."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse

from accounts.roles import CASE_STAFF, LABORATORY, Role, Roles
from assays import forms
from assays.models import AcceptanceLimit, Batch, MethodApproval
from assays.quality import file_method_approval, open_batch, record_check
from pages.charts import plot
from pages.columns import DayColumn, TagColumn
from pages.forms import form_for
from pages.lists import ListPage
from pages.views import ActionPage, Link, Page, RoleView
from records.files import download, store_file

_CHARTED = 60


class InLaboratory(Page):
    roles: Roles = LABORATORY

    def get_crumbs(self) -> list[Link]:
        return [Link.to("Laboratory", "assays:work-list")]


class BatchTable(tables.Table):
    number = tables.Column("Batch", linkify=True)
    name = tables.Column()
    opened_by = tables.Column("Opened by")
    opened_at = DayColumn("Opened")
    standing = TagColumn("Checks", orderable=False)


class BatchList(InLaboratory, ListPage):
    title = "Batches"
    table_class = BatchTable
    empty_text = "There are no batches yet. Open one, record its checks, and name it on each bench sheet."

    def get_queryset(self) -> QuerySet:
        return (
            Batch.objects.visible_to(self.user)
            .select_related("opened_by")
            .prefetch_related("checks__limit")
            .order_by("-pk")
        )

    def get_buttons(self) -> list[Link | None]:
        return [Link.to("Open a batch", "assays:open-batch")]


class OpenBatch(InLaboratory, ActionPage):
    title = submit_label = "Open a batch"
    form_class = form_for(Batch, "name")

    def perform(self, form: Any) -> str:
        return open_batch(self.user, **form.cleaned_data).get_absolute_url()


class BatchPage(InLaboratory, ActionPage):
    template_name = "assays/batch.html"
    form_class = forms.CheckForm
    submit_label = "Record the check"

    @cached_property
    def batch(self) -> Batch:
        return self.find(Batch, "batch_id")

    def get_title(self) -> str:
        return f"Batch {self.batch}"

    def get_crumbs(self) -> list[Link]:
        return [*super().get_crumbs(), Link.to("Batches", "assays:batches")]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        checks = self.batch.checks.select_related("limit", "entered_by")
        return super().get_context_data(checks=checks, assays=self.batch.assays.all().in_full(), **kwargs)

    def perform(self, form: Any) -> str:
        record_check(self.user, self.batch, **form.cleaned_data)
        return self.batch.get_absolute_url()


class ControlChart(InLaboratory):
    template_name = "assays/control_chart.html"

    @cached_property
    def limit(self) -> AcceptanceLimit:
        return self.find(AcceptanceLimit, "limit_id")

    def get_title(self) -> str:
        return f"Control chart: {self.limit}"

    def get_buttons(self) -> list[Link | None]:
        return [Link.to("Change the limits", "administration:limit", self.limit.pk)]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        limit = self.limit
        checks = list(limit.checks.select_related("batch", "entered_by", "limit").order_by("-pk")[:_CHARTED])[::-1]
        points = [(float(number), float(check.value)) for number, check in enumerate(checks, 1)]
        levels = {"Upper limit": limit.target + limit.tolerance, "Target": limit.target}
        levels |= {"Lower limit": limit.target - limit.tolerance} if limit.target else {}
        lines = {f"{name}: {level:f}": float(level) for name, level in levels.items()}
        chart = plot("Run", f"Result, {limit.unit}", points, points, lines) if checks else ""
        return super().get_context_data(checks=checks, plot=chart)


class ApprovalTable(tables.Table):
    test_method = tables.Column("Method", linkify=lambda record: reverse("assays:approval-file", args=[record.pk]))
    authority = tables.Column()
    approved_on = DayColumn()


class ApprovalList(InLaboratory, ListPage):
    title = "Approvals of alternative methods"
    intro = (
        "A result can name an alternative method once its written approval is on file. "
        "Methods are added in the rulebook."
    )
    table_class = ApprovalTable
    empty_text = "No approval is on file."

    def get_queryset(self) -> QuerySet:
        return MethodApproval.objects.visible_to(self.user).select_related("test_method").order_by("-pk")

    def get_buttons(self) -> list[Link | None]:
        return [
            Link.to("File an approval", "assays:file-approval"),
            Link.to("Test methods", "rulebook:table", "test-method"),
        ]


class FileApproval(InLaboratory, ActionPage):
    roles = (Role.SUPERVISOR,)
    title = submit_label = "File an approval"
    form_class = forms.ApprovalForm

    def perform(self, form: Any) -> str:
        file_method_approval(
            self.user, **form.cleaned_data | {"file": store_file(self.user, form.cleaned_data["file"])}
        )
        return reverse("assays:approvals")


class ApprovalFile(RoleView):
    roles = CASE_STAFF

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return download(self.find(MethodApproval, "approval_id").file)
