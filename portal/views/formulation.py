"""A formulation in three steps: bring it, check it, submit it. Staff enter a posted one the same way."""

import io
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.forms import model_to_dict
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from accounts.roles import ENFORCERS, Role
from cases.requests import answers
from cases.requests.views import OfRequest
from formulations.drafts import PRODUCT_FACTS, as_formulation, edit_draft, fill_draft, open_draft, read_draft
from formulations.models import Draft, Submission
from formulations.reading.lines import TEMPLATE_HEADER
from formulations.reading.reading import read_lines
from formulations.submissions import Claim, ingredient_cells, note_opening, product_facts
from methods.declared.content import declared_content
from methods.declared.formulation import LVP_BASES, Formulation
from methods.refusal import Refusal
from methods.rules import Product
from pages.forms import is_id, show_refusal
from pages.views import ActionPage, RoleView, attachment
from portal import forms, table
from records.files import store_file
from rulebook.snapshot import current_rulebook
from tables.writer import write_xlsx

PARTIES = (Role.MANUFACTURER, *ENFORCERS)


def what_it_gives(formulation: Formulation, product: Product) -> dict[str, Any]:
    shown = {"ingredients": map(ingredient_cells, formulation.ingredients), "about": product_facts(formulation)}
    try:
        return shown | {"answer": declared_content(formulation, product, current_rulebook()).as_json()}
    except Refusal as refusal:
        return shown | {"refusal": refusal.cause}


class DraftStep(OfRequest, ActionPage):
    roles = PARTIES
    steps = ("Bring it", "Check it", "Submit it")
    step: int

    @cached_property
    def draft(self) -> Draft:
        request = self.data_request
        if request.kind not in answers.TAKES_FORMULATIONS or not request.takes_answers:
            raise Http404
        return open_draft(self.user, self.case.sample, request.company)

    def url_of(self, name: str, **query: Any) -> str:
        return reverse(f"portal:{name}", args=[self.data_request.pk], query=query or None)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        draft = self.draft
        # A draft starts from the last version, so showing its rows opens that.
        claimed = draft.sample.submissions.filter(company=draft.company).exclude(claim=Submission.Claim.NONE)
        if self.step > Upload.step and (submission := claimed.last()):
            note_opening(self.user, submission, "the formulation, to amend it")
        return super().get_context_data(draft=draft, data_request=self.data_request, **kwargs)


class Upload(DraftStep):
    step = 1
    template_name = "portal/upload.html"
    form_class = forms.SourceForm
    submit_label = "Read it"

    def get_title(self) -> str:
        return f"Formulation of {self.case.sample.product}"

    def perform(self, form: Any) -> str:
        fill_draft(self.user, self.draft, form.content, form.name)
        return self.url_of("table")


class Table(DraftStep):
    step = 2
    title = "Check how each row was read"
    template_name = "portal/table.html"
    form_class = forms.FactsForm

    def get_initial(self) -> dict[str, Any]:
        return model_to_dict(self.draft, PRODUCT_FACTS)

    @property
    def page(self) -> int:
        asked = self.request.GET.get("page", "")
        return min(int(asked), table.page_count(self.draft.lines)) if asked in map(str, range(1, 100)) else 1

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        # After a refusal, the page shows what was typed.
        lines = list(table.merged(self.draft.lines, self.request.POST).values())
        reading = read_lines(lines, current_rulebook())
        troubled = {index // table.ROWS_PER_PAGE + 1 for index, row in enumerate(reading.rows) if row.problems}
        return super().get_context_data(
            reading=reading,
            rows=table.shown_rows(reading, self.page),
            pages=[(number, number in troubled) for number in range(1, table.page_count(lines) + 1)],
            can_repair=any(problem.repair for problem in reading.obstacles),
            lvp_bases=LVP_BASES,
            bins=current_rulebook().bins,
            **kwargs,
        )

    def perform(self, form: Any) -> str:
        posted, draft = self.request.POST, self.draft
        rows = table.merged(draft.lines, posted)
        if wanted := posted.get("repair"):
            table.repair(rows, read_lines(list(rows.values()), current_rulebook()), wanted)
        revision = posted.get("revision", "")
        kept = draft.documents.exclude(pk__in=filter(is_id, posted.getlist("drop")))
        edit_draft(
            self.user,
            draft,
            revision=draft.revision if revision == str(draft.revision) else -1,
            lines=table.renumbered(rows),
            source=None if "drop_source" in posted else draft.source,
            documents=[*kept, *(store_file(self.user, each) for each in form.cleaned_data["documents"])],
            **{name: form.cleaned_data[name] for name in PRODUCT_FACTS},
        )
        if "review" in posted:
            return self.url_of("review")
        messages.success(self.request, "Your draft is saved.")
        return self.url_of("table", page=posted.get("page", self.page))


class Review(DraftStep):
    step = 3
    title = "Review and submit"
    template_name = "portal/review.html"
    form_class = forms.SubmitForm
    submit_label = "Submit the formulation"
    done_message = "The agency has received the formulation. Its copy of record is below."

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return self.unready() or super().get(request, *args, **kwargs)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return self.unready() or super().post(request, *args, **kwargs)

    def unready(self) -> HttpResponseBase | None:
        try:
            self.formulation = as_formulation(read_draft(self.draft), vars(self.draft))
        except ValidationError:
            messages.error(self.request, "Your draft is saved. Mend the problems marked below before you submit it.")
        except Refusal as refusal:
            messages.error(self.request, f"Your draft is saved, but cannot be submitted yet. {refusal}")
        else:
            return None
        return redirect(self.url_of("table"))

    def get_form_kwargs(self) -> dict[str, Any]:
        is_marked = any(each.confidential for each in self.formulation.ingredients)
        initial = {
            "revision": self.draft.revision,
            "claim": Submission.Claim.MARKED if is_marked else Submission.Claim.WHOLE,
            "contact": f"{self.user.name}, {self.user.email}" if self.user.is_manufacturer else "",
        }
        return super().get_form_kwargs() | {"user": self.user, "initial": initial}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**what_it_gives(self.formulation, self.case.sample.as_regulated()), **kwargs)

    def perform(self, form: Any) -> str:
        data = form.cleaned_data
        if self.user.is_manufacturer:
            answers.certify(self.user, data["password"])
        claim = Claim(data["claim"], data["contact"])
        answers.submit_draft(
            self.user,
            self.data_request,
            self.draft,
            claim,
            revision=data["revision"],
            received_on=data.get("received_on"),
        )
        return self.request_url


class Check(ActionPage):
    roles = (Role.MANUFACTURER,)
    title = "Check a product"
    intro = "See what a formulation gives under the agency’s method. Nothing is stored, and the agency sees nothing."
    template_name = "portal/check.html"
    form_class = forms.CheckForm
    submit_label = "Check it"

    def perform(self, form: Any) -> HttpResponseBase:
        reading = read_lines(form.lines, current_rulebook())
        try:
            formulation = as_formulation(reading, form.cleaned_data)
        except ValidationError as error:
            show_refusal(form, ValidationError({"file" if form.name else "pasted": error.messages}))
            return self.form_invalid(form)
        context = self.get_context_data(
            form=form, problems=reading.problems, **what_it_gives(formulation, form.product())
        )
        return self.render_to_response(context)


class Template(RoleView):
    roles = PARTIES

    def get(self, request: HttpRequest) -> HttpResponseBase:
        guide = [
            ["Weight %", "Of the whole product, propellant included: 18, or a range such as 10-30, or Balance."],
            ["Fragrance, Propellant, Solid, Exempt, Confidential", "yes, or leave it empty."],
            ["LVP-VOC basis", f"To claim LVP-VOC, one of: {', '.join(LVP_BASES)}."],
            ["LVP-VOC share %", "The part of the ingredient that is LVP-VOC, if it is not all of it."],
            ["Water in solution %", "The part of the ingredient that is water."],
            ["Hydrocarbon bin", "For a hydrocarbon solvent in an aerosol coating (17 CCR 94701)."],
        ]
        out = io.BytesIO()
        write_xlsx(
            out, {"Formulation": (list(TEMPLATE_HEADER.values()), []), "Guide": (["Column", "What to write"], guide)}
        )
        return attachment(out.getvalue(), "formulation-template.xlsx")
