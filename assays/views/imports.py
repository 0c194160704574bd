from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponseBase
from django.urls import reverse

from accounts.models import today
from accounts.roles import Role
from assays.forms import MOST_NAMES, ImportForm
from assays.importing import import_results, plan_assays, upload_export
from assays.instruments.layouts import read_results
from assays.instruments.rows import Results
from assays.models import ResultsImport
from assays.recording import work_sheet
from assays.views.quality import InLaboratory
from pages.forms import UploadField
from pages.views import ActionPage
from tables.errors import UnreadableFile

_PREVIEWED = 25


class ExportForm(forms.Form):
    file = UploadField(label="The instrument's export")


class Upload(InLaboratory, ActionPage):
    roles = (Role.CHEMIST,)
    title = "Import results"
    intro = (
        "A plain table, or an export from Agilent ChemStation, MSD or MassHunter, Shimadzu, or Chromeleon. "
        "You will see a preview before anything is saved."
    )
    form_class = ExportForm
    submit_label = "Read the file"

    def perform(self, form: Any) -> str:
        file = form.cleaned_data["file"]
        try:
            upload = upload_export(self.user, file.read(), file.name)
        except UnreadableFile as error:
            raise ValidationError({"file": str(error)}) from None
        return reverse("assays:import-plan", args=[upload.pk])


class ImportPlan(InLaboratory, ActionPage):
    roles = (Role.CHEMIST,)
    template_name = "assays/import.html"
    form_class = ImportForm

    @cached_property
    def upload(self) -> ResultsImport:
        return self.find(ResultsImport, "import_id")

    @cached_property
    def results(self) -> Results:
        return read_results(self.upload.file.read())

    def get_title(self) -> str:
        return f"Import {self.upload}"

    def get_intro(self) -> str:
        return f"The file reads as {self.results.layout}. Results: {len(self.results.rows):,}."

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {
            "results": self.results,
            "user": self.user,
            "initial": {"performed_on": today()},
        }

    def perform(self, form: Any) -> str | HttpResponseBase:
        rows = self.results.rows
        if max(len({row.sample for row in rows}), len({row.compound for row in rows})) > MOST_NAMES:
            raise ValidationError(f"The file has more than {MOST_NAMES:,} samples or names. Split it.")
        planned = plan_assays(self.results, form.plan)
        if "save" not in self.request.POST:
            preview = [(each, work_sheet(each.kind, each.readings)[0]) for each in planned[:_PREVIEWED]]
            return self.render_to_response(self.get_context_data(form=form, preview=preview, planned=len(planned)))
        assays = import_results(self.user, self.upload, planned, form.plan, form.run())
        messages.success(self.request, f"Assays saved: {len(assays)}. They await verification by a second person.")
        roots = {each.docket for each in assays}
        return reverse("assays:sample", args=list(roots)) if len(roots) == 1 else reverse("assays:work-list")
