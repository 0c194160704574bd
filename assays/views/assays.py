"""A sample's assays: the bench sheet, and verification."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.forms import model_to_dict
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from accounts.models import today
from accounts.roles import LABORATORY, Role
from assays import forms
from assays.analysis import assays_of, needs_of
from assays.models import Assay
from assays.recording import correct_assay, record_assay, reject_assay, verify_assays, work_sheet
from assays.report import assay_facts, laboratory_report, reading_lines
from assays.sheets import SHEETS
from methods.refusal import Refusal
from pages.charts import lvp_plot
from pages.forms import ReasonForm
from pages.views import ActionPage, Link, attachment
from records.files import download
from rulebook.models import AssayKind
from rulebook.snapshot import current_rulebook
from samples.models import Sample
from samples.views.sample import OfSample


def results_link(sample: Sample) -> Link:
    return Link.to(f"Results of {sample}", "assays:sample", sample.pk)


class SampleResults(OfSample):
    template_name = "assays/sample.html"

    def get_title(self) -> str:
        return f"Results of {self.sample}"

    def get_crumbs(self) -> list[Link]:
        return []

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        assays = list(assays_of(self.sample).in_full())
        waiting = [each for each in assays if each.status == "Awaiting verification"]
        needs = needs_of(self.sample, assays, current_rulebook())
        return super().get_context_data(
            sample=self.sample,
            assays=assays,
            needs=needs,
            to_do=next((need for need in needs if need.status == "To do"), None),
            waiting=waiting,
            to_verify=[each.pk for each in waiting if each.analyst != self.user],
            other_kinds=[kind for kind in AssayKind if kind not in [need.kind for need in needs]],
            children=self.sample.children.all(),
        )


class LaboratoryReport(OfSample):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return attachment(laboratory_report(self.sample), f"laboratory-report-{self.sample.root}.pdf")


class BenchSheet(OfSample, ActionPage):
    roles = (Role.CHEMIST,)
    template_name = "assays/bench_sheet.html"
    form_class = forms.AssayForm
    done_message = "The result is saved, and awaits verification by a second person."

    @cached_property
    def kind(self) -> AssayKind:
        if self.kwargs["kind"] not in SHEETS:
            raise Http404
        return AssayKind(self.kwargs["kind"])

    def get_title(self) -> str:
        return f"{self.kind.label} of {self.sample}"

    def get_crumbs(self) -> list[Link]:
        return [Link.to("Laboratory", "assays:work-list"), results_link(self.sample)]

    def get_initial(self) -> dict[str, Any]:
        """The chemist's last method and instrument, so that nothing is chosen twice."""
        last = Assay.objects.filter(analyst=self.user, kind=self.kind).last()
        is_repeat = self.sample.assays.filter(kind=self.kind, verification__isnull=False).exists()
        purpose = self.request.GET.get("purpose") or (Assay.Purpose.RETEST if is_repeat else Assay.Purpose.TEST)
        usual = model_to_dict(last, ["test_method", "instrument"]) if last else {}
        return usual | {"performed_on": today(), "purpose": purpose}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"kind": self.kind, "model": SHEETS[self.kind]}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if "save" in request.POST:
            return super().post(request, *args, **kwargs)
        form = self.get_form()
        for name in form.own_fields:
            form.fields[name].required = False
        worked = {}
        if form.is_valid() and "more" not in request.POST:
            try:
                findings, working = work_sheet(self.kind, form.values())
                worked = {"findings": findings, "warnings": working.warnings}
            except Refusal as refusal:
                form.show(refusal)
        for name in form.own_fields:
            form.fields[name].required = form.base_fields[name].required
        return self.render_to_response(self.get_context_data(form=form, **worked))

    def perform(self, form: Any) -> str | HttpResponseBase:
        try:
            work_sheet(self.kind, form.values())
        except Refusal as refusal:
            form.show(refusal)
            return self.form_invalid(form)
        self.save(form)
        return results_link(self.sample).url

    def save(self, form: forms.AssayForm) -> None:
        record_assay(self.user, self.sample, self.kind, form.values(), form.run_with_file(self.user))


class OfAssay(OfSample):
    @cached_property
    def assay(self) -> Assay:
        return self.find(Assay, "assay_id")

    @cached_property
    def sample(self) -> Sample:
        return self.assay.sample

    def get_crumbs(self) -> list[Link]:
        return [results_link(self.sample)]


class CorrectAssay(OfAssay, BenchSheet):
    intro = "The old figures stay on record, and count until a second person has verified the correction."

    @cached_property
    def kind(self) -> AssayKind:
        return AssayKind(self.assay.kind)

    def get_title(self) -> str:
        return f"Correct: {self.assay}"

    def get_initial(self) -> dict[str, Any]:
        return model_to_dict(self.assay, list(forms.RunForm.base_fields))

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"values": self.assay.readings}

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        form.fields["note"].label, form.fields["note"].required = "Reason for the correction", True
        return form

    def save(self, form: forms.AssayForm) -> None:
        correct_assay(self.user, self.assay, form.values(), form.run_with_file(self.user, self.assay))


class AssayPage(OfAssay):
    template_name = "assays/assay.html"

    def get_title(self) -> str:
        return str(self.assay)

    def get_buttons(self) -> list[Link | None]:
        assay = self.assay
        may_decide = assay.status == "Awaiting verification" and assay.analyst != self.user
        return [
            Link.to("Verify", "assays:verify", selected=assay.pk) if may_decide else None,
            Link.to("Reject", "assays:reject", assay.pk) if may_decide else None,
            Link.to("Correct", "assays:correct", assay.pk) if assay.status != "Corrected" else None,
            Link.to("Raw file", "assays:raw-file", assay.pk) if assay.raw_file_id else None,
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        assay, worked = self.assay, {}
        if assay.kind in (AssayKind.DISTILLATION, AssayKind.VAPOR_PRESSURE):
            _, working = work_sheet(assay.kind, assay.readings)
            worked = {"plot": lvp_plot(working.details["plot"]), "warnings": working.warnings}
        findings = [result.finding for result in assay.results.all()]
        readings = reading_lines(assay.readings)
        return super().get_context_data(
            assay=assay, findings=findings, about=assay_facts(assay), readings=readings, **worked
        )


class RawFile(OfAssay):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if self.assay.raw_file is None:
            raise Http404
        return download(self.assay.raw_file)


class Verify(ActionPage):
    roles = LABORATORY
    title = "Verify results"
    intro = "Check each result against its readings and its raw file."
    template_name = "assays/verify.html"
    form_class = forms.VerifyForm
    submit_label = "Verify"
    done_message = "Verified."

    @cached_property
    def assays(self) -> list[Assay]:
        return self.selected(Assay.objects.visible_to(self.user).in_full().prefetch_related("batch__checks__limit"))

    def readings(self) -> list[tuple[Assay, list[str]]]:
        return [(each, list(reading_lines(each.readings))) for each in self.assays]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not self.assays:
            messages.warning(request, "Tick the results first.")
            return redirect("assays:work-list")
        return super().get(request, *args, **kwargs)

    def get_crumbs(self) -> list[Link]:
        roots = {each.sample.root for each in self.assays}
        return [Link.to("Laboratory", "assays:work-list"), *map(results_link, roots if len(roots) == 1 else ())]

    def perform(self, form: Any) -> str:
        verify_assays(self.user, self.assays, **form.cleaned_data)
        return self.get_crumbs()[-1].url


class Reject(OfAssay, ActionPage):
    roles = LABORATORY
    title = submit_label = "Reject the result"
    intro = "It stays on record and counts for nothing. The analyst can then correct it, or test again."
    form_class = ReasonForm

    def perform(self, form: Any) -> str:
        reject_assay(self.user, self.assay, **form.cleaned_data)
        return reverse("assays:sample", args=[self.sample.pk])
