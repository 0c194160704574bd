from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from accounts.roles import LABORATORY, Role
from assays.analysis import needs_of
from calculations.determinations import comparison_with, judged_results, open_workings, untested_in, why_outdated
from calculations.entries import Laboratory
from calculations.models import Determination
from calculations.reports import calculations_of, cautions_of, report_name, report_of, result_lines
from calculations.rules_relied_on import rules_relied_on
from cases.determinations import actions
from cases.determinations.forms import ApprovalForm, FinalForm
from cases.models import Case
from cases.states import Move
from cases.views.base import CaseTab, OfCase
from formulations.models import Submission
from formulations.submissions import ingredient_cells, note_opening, product_facts
from methods.declared.comparison import Comparison
from methods.declared.content import declared_content
from methods.refusal import Refusal
from pages.forms import ReasonForm
from pages.views import ActionPage, Link, attachment
from records.files import download
from rulebook.catalog import table_of
from rulebook.models import RequestKind
from rulebook.snapshot import current_rulebook


class WithLaboratory(OfCase):
    @cached_property
    def laboratory(self) -> Laboratory:
        return Laboratory(self.case.sample, current_rulebook())

    @cached_property
    def versions(self) -> list[Submission]:
        """Newest first. Empty for a user who may not see the newest."""
        visible = list(Submission.objects.visible_to(self.user).filter(sample=self.case.sample).reverse())
        return visible if visible and visible[0].version == self.version_count else []

    @cached_property
    def version_count(self) -> int:
        return self.case.sample.submissions.count()

    @cached_property
    def submission(self) -> Submission | None:
        """The newest version, if this user may see it. Using it leaves a trace."""
        newest = next(iter(self.versions), None)
        if newest and newest.is_confidential:
            note_opening(self.user, newest, f"version {newest.version} of the formulation")
        return newest

    @cached_property
    def comparison(self) -> Comparison | None:
        try:
            return comparison_with(self.laboratory, self.submission) if self.submission else None
        except (ValidationError, Refusal):
            return None


class MakeInitial(WithLaboratory, ActionPage):
    roles = LABORATORY
    title = submit_label = "Make the initial determination"
    intro = (
        "It is worked from these verified results and the limit in force. "
        "It cannot be edited, only followed by a new one."
    )

    def facts(self) -> list[tuple[str, object]]:
        assays = self.laboratory.analysis.assays
        verified = [(each.get_kind_display(), "; ".join(map(str, each.results.all()))) for each in assays]
        needs = needs_of(self.case.sample, self.laboratory.assays, self.laboratory.rulebook)
        untested = ", ".join(need.kind.label.lower() for need in needs if need.status == "If needed")
        return [
            *verified,
            ("Still needed", ", ".join(self.laboratory.missing)),
            ("Not tested, so not counted", untested),
        ]

    def perform(self, form: Any) -> str:
        return actions.make_initial_determination(self.user, self.case).get_absolute_url()


class Verification(WithLaboratory, CaseTab):
    title = "Formulation"
    template_name = "determinations/verification.html"

    @cached_property
    def untested(self) -> list[str]:
        return untested_in(self.laboratory, self.submission) if self.submission and self.comparison else []

    def next_moves(self) -> list[Link]:
        case, agrees = self.case, self.comparison and self.comparison.agrees
        accept = Link.to("Accept the data", "determinations:final", case.pk, basis="verified")
        explain = Link.to("Request an explanation", "requests:draft", case.pk, kind=RequestKind.EXPLANATION)
        prevail = Link.to("Let the laboratory’s result stand", "determinations:final", case.pk, basis="discrepancy")
        is_decided = case.determination and self.submission and case.determination.submission_id == self.submission.pk
        if not case.allows(Move.PROPOSE_FINAL) or case.proposal_id or is_decided:
            return []
        was_asked = case.requests.filter(kind=RequestKind.EXPLANATION).exists()
        doubts = [prevail, explain] if was_asked else [explain, prevail]
        retest = Link.to("Test further", "cases:retest", case.pk)
        ingredient = Link.to("Request a sample of an LVP-VOC", "requests:draft", case.pk, kind=RequestKind.LVP_SAMPLE)
        if self.untested:
            return self.permitted([retest, *doubts, ingredient])
        return self.permitted([*([accept, explain] if agrees else [*doubts, accept]), retest, ingredient])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(case=self.case, is_submitted=self.version_count)
        if submission := self.submission:
            formulation = submission.formulation
            context |= {
                "ingredients": map(ingredient_cells, formulation.ingredients),
                "about": product_facts(formulation),
                "versions": self.versions,
            }
            try:
                declared = declared_content(formulation, self.case.sample.as_regulated(), self.laboratory.rulebook)
                context["declared"] = declared.as_json()
            except Refusal as refusal:
                context["refusal"] = refusal.cause
        return context


class ProposeFinal(WithLaboratory, ActionPage):
    title = submit_label = "Make the final determination"
    intro = "A supervisor other than you then approves it."
    form_class = FinalForm

    def get_form_kwargs(self) -> dict[str, Any]:
        bases = actions.bases_for(self.case)
        is_discrepant = self.comparison and not self.comparison.agrees
        return super().get_form_kwargs() | {
            "bases": bases,
            "claims": [claim for claim in self.comparison.claims if claim.is_open] if self.comparison else [],
            "laboratory": self.laboratory,
            "initial": {"basis": self.request.GET.get("basis") or bases[-1 if is_discrepant else 0]},
        }

    def perform(self, form: Any) -> str:
        chosen = {name: form.cleaned_data[name] for name in ("basis", "note")}
        final = actions.propose_final_determination(self.user, self.case, lvp_findings=form.lvp_findings(), **chosen)
        return final.get_absolute_url()


class OfDetermination(WithLaboratory):
    @cached_property
    def determination(self) -> Determination:
        related = ("sample__case", "sample__product__category__rule_set", "made_by", "approval__supervisor")
        rows = Determination.objects.visible_to(self.user).select_related(*related)
        return get_object_or_404(rows, pk=self.kwargs["determination_id"])

    @cached_property
    def case(self) -> Case:
        return self.determination.sample.case


class DeterminationPage(OfDetermination, ActionPage):
    """Shows the determination, and takes a supervisor's approval."""

    template_name = "determinations/determination.html"
    form_class = ApprovalForm
    submit_label = "Approve the determination"
    done_message = "The final determination is approved."

    def get_title(self) -> str:
        return f"{self.determination.get_stage_display()}: {self.case.sample.product}"

    @cached_property
    def rules(self) -> list[tuple[Any, str]]:
        return [(row, table_of(row).kind) for row in rules_relied_on(self.determination)]

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        if all(row.confirmed for row, _ in self.rules):
            del form.fields["confirm_rules"]
        return form

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        determination = self.determination
        later = [each for each in self.laboratory.concerns if each not in determination.record["concerns"]]
        context = super().get_context_data(
            determination=determination,
            case=self.case,
            outdated=why_outdated(determination, self.laboratory),
            cautions=[*cautions_of(determination), *(f"Known since it was made. {each}" for each in later)],
            is_current=determination.pk in (self.case.determination_id, self.case.proposal_id),
            **kwargs,
        )
        if open_workings(self.user, self.determination):
            return context | {"answers": calculations_of(determination), "record": determination.record}
        return context | {"lines": result_lines(dict(judged_results(determination)))}

    def perform(self, form: Any) -> str:
        actions.approve_final_determination(self.user, self.determination, **form.cleaned_data)
        return self.case.get_absolute_url()


class ReportDownload(OfDetermination):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not open_workings(self.user, self.determination):
            self.case.sample.require_entrusted_to(self.user)
        report = report_of(self.determination)
        return attachment(report, report_name(self.determination)) if isinstance(report, bytes) else download(report)


class SendBack(OfDetermination, ActionPage):
    roles = (Role.SUPERVISOR,)
    title = "Send the final determination back"
    form_class = ReasonForm
    submit_label = "Send it back"

    def perform(self, form: Any) -> str:
        actions.return_final_determination(self.user, self.determination, **form.cleaned_data)
        return self.case.get_absolute_url()
