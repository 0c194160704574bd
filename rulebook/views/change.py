"""A supervisor's changes to the rulebook, by form or by spreadsheet."""

import io
from functools import cached_property
from typing import Any

from django import forms
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse

from accounts.roles import Role
from pages.forms import ReasonForm, UploadField
from pages.views import ActionPage, attachment
from rulebook import actions
from rulebook.catalog import TABLES
from rulebook.forms import row_form
from rulebook.models import RuleSet, Upload
from rulebook.spreadsheets.export import export_workbook
from rulebook.spreadsheets.importing import apply_import, preview_import, upload_spreadsheet
from rulebook.views.browse import InRulebook, OfTable, RowPage, row_link

SUPERVISOR = (Role.SUPERVISOR,)


class Add(OfTable, ActionPage):
    roles = SUPERVISOR

    def get_title(self) -> str:
        return f"Add a {self.table.noun}"

    def get_form_class(self) -> Any:
        return row_form(self.table, self.table.editable)

    def perform(self, form: Any) -> str:
        return row_link(actions.add_row(self.user, self.table, form.cleaned_data)).url


class RowAction(OfTable, ActionPage):
    roles = SUPERVISOR
    form_class: Any = ReasonForm

    def get_subject(self) -> Any:
        return self.row

    def get_initial(self) -> dict[str, Any]:
        return forms.model_to_dict(self.row)


class ConfirmForm(forms.Form):
    note = forms.CharField(label="Where you checked it", max_length=500, required=False)


class Confirm(RowAction):
    title = "Confirm the row against the regulation"
    form_class = ConfirmForm
    submit_label = "I have checked it, and confirm it"
    done_message = "The row is confirmed."
    facts = RowPage.facts

    def get_initial(self) -> dict[str, Any]:
        if not self.table.is_confirmable:
            raise Http404
        return {}

    def perform(self, form: Any) -> str:
        actions.confirm_row(self.user, self.row, **form.cleaned_data)
        return row_link(self.row).url


class Unconfirm(Confirm):
    title = submit_label = "Withdraw the confirmation"
    form_class: Any = ReasonForm
    done_message = ""

    def perform(self, form: Any) -> str:
        actions.withdraw_confirmation(self.user, self.row, **form.cleaned_data)
        return row_link(self.row).url


class Correct(RowAction):
    title = "Correct the row"
    intro = "For a row that was wrong. When the regulation changes, supersede the row. No stored determination changes."

    def get_form_class(self) -> Any:
        return row_form(
            self.table, [name for name in self.table.editable if name not in self.table.fixed], with_reason=True
        )

    def perform(self, form: Any) -> str:
        reason = form.cleaned_data.pop("reason")
        actions.correct_row(self.user, self.row, form.cleaned_data, reason)
        return row_link(self.row).url


class Supersede(RowAction):
    title = "Supersede it"
    intro = "What holds now ends on this date of manufacture, and its successor starts on it, unconfirmed."

    def get_form_class(self) -> Any:
        table = self.table
        if not table.is_dated and table.model is not RuleSet:
            raise Http404
        figures = [name for name in table.editable if name not in (*table.key, "made_before", "source")]
        base = row_form(table, figures if table.is_dated else ["citation"])
        start = forms.DateField(label="For products made from")
        return type("SupersedeForm", (base,), {"made_from": start, "field_order": ["made_from"]})

    def get_initial(self) -> dict[str, Any]:
        return super().get_initial() | {"made_from": None}

    def perform(self, form: Any) -> str:
        made_from = form.cleaned_data.pop("made_from")
        if self.table.is_dated:
            return row_link(actions.supersede_row(self.user, self.row, made_from, form.cleaned_data)).url
        actions.supersede_rule_set(self.user, self.row, made_from, form.cleaned_data["citation"])
        return reverse("rulebook:table", args=["limit"], query={"rule_set": self.row.pk})


class Remove(RowAction):
    title = submit_label = "Remove the row"
    intro = "Stored determinations keep their own copy of it."

    def perform(self, form: Any) -> str:
        actions.remove_row(self.user, self.row, **form.cleaned_data)
        return reverse("rulebook:table", args=[self.table.kind])


class Export(InRulebook):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        one = TABLES.get(request.GET.get("table", ""))
        out = io.BytesIO()
        export_workbook(out, [one] if one else TABLES.values())
        return attachment(out.getvalue(), f"{one.sheet if one else 'rulebook'}.xlsx")


class ImportForm(forms.Form):
    file = UploadField(label="Spreadsheet")


class Import(InRulebook, ActionPage):
    roles = SUPERVISOR
    title = "Import a spreadsheet"
    intro = (
        "Start from the exported workbook: change cells, or add your own rule set, categories and limits. "
        "You will see a preview."
    )
    form_class: Any = ImportForm
    submit_label = "Preview"

    def perform(self, form: Any) -> str:
        file = form.cleaned_data["file"]
        return reverse("rulebook:import-preview", args=[upload_spreadsheet(self.user, file.read(), file.name).pk])


class ImportPreview(Import):
    title = "What the import would change"
    intro = "Nothing is changed yet. All of it is applied, or none."
    template_name = "rulebook/import.html"
    form_class = forms.Form
    submit_label = "Apply the changes"
    done_message = "The rulebook is changed."

    @cached_property
    def upload(self) -> Upload:
        return get_object_or_404(Upload, pk=self.kwargs["upload_id"])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(preview=preview_import(self.user, self.upload), **kwargs)

    def perform(self, form: Any) -> str:
        apply_import(self.user, self.upload, self.request.POST.get("revision", ""))
        return reverse("rulebook:index")
