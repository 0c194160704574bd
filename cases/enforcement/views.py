from functools import cached_property
from typing import Any

from django.db.models import Q, QuerySet
from django.forms import model_to_dict
from django.http import HttpRequest

from accounts.models import Company, today
from accounts.roles import ENFORCERS, Role, Roles
from cases.enforcement import forms, notices, outcomes, violations
from cases.enforcement.emissions import BASES, excess_tons
from cases.letters.contents import notice_letter
from cases.models import Case, Conference, Notice, Payment, Violation, Worksheet
from cases.models.enforcement import Stage
from cases.views.base import CaseTab, OfCase
from formulations.submissions import note_opening
from pages.forms import ReasonForm, fields_of, form_for
from pages.views import ActionPage, Link, Page, attachment

_PAST_SHOWN = 20
SUPERVISOR: Roles = (Role.SUPERVISOR,)


def violations_of_company(page: Page, company: Company) -> QuerySet[Violation]:
    rows = Violation.objects.visible_to(page.user).filter(case__sample__product__company=company)
    return rows.select_related("case", "notice")


class CaseEnforcement(CaseTab):
    title = "Enforcement"
    template_name = "enforcement/of_case.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        case = self.case
        rows = violations_of_company(self, case.sample.product.company)
        own = list(rows.filter(case=case))
        return super().get_context_data(
            case=case,
            violations=own,
            lacks_notice=any(each.is_open and not each.notice_id for each in own),
            past=rows.exclude(case=case).exclude(state=Violation.State.WITHDRAWN).reverse()[:_PAST_SHOWN],
        )


class OfViolation(OfCase):
    roles = ENFORCERS

    @cached_property
    def violation(self) -> Violation:
        return self.find(Violation, "violation_id")

    @cached_property
    def case(self) -> Case:
        return self.violation.case

    def get_crumbs(self) -> list[Link]:
        return [*super().get_crumbs(), Link.to("Enforcement", "enforcement:of-case", self.case.pk)]

    def facts(self) -> list[tuple[str, object]]:
        return [("Violation", self.violation.description)]


class Sales(OfViolation, ActionPage):
    title = "Sales and excess emissions"
    intro = "Take the figures from the company’s answer to a request for sales data. Only the tons are shown elsewhere."
    form_class = forms.SalesForm

    def get_initial(self) -> dict[str, Any]:
        self.case.sample.require_entrusted_to(self.user)
        return model_to_dict(self.violation, ["units_sold", "unit_size"])

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        if basis := BASES.get(self.violation.measure):
            form.fields["unit_size"].label = f"Size of one unit, in {basis.size}"
        return form

    def facts(self) -> list[tuple[str, object]]:
        each = self.violation
        if each.value is None or each.limit is None or each.units_sold is None or each.unit_size is None:
            return super().facts()
        note_opening(self.user, each, "the sales figures")
        return [
            *super().facts(),
            ("Excess", excess_tons(each.measure, each.value, each.limit, each.units_sold, each.unit_size)[1]),
        ]

    def perform(self, form: Any) -> str:
        violations.record_sales(self.user, self.violation, **form.cleaned_data)
        return self.get_crumbs()[-1].url


class WithdrawViolation(OfViolation, ActionPage):
    roles = SUPERVISOR
    title = submit_label = "Withdraw the violation"
    form_class = ReasonForm

    def perform(self, form: Any) -> str:
        violations.withdraw_violation(self.user, self.violation, **form.cleaned_data)
        return self.get_crumbs()[-1].url


class DraftNotice(OfCase, ActionPage):
    roles = ENFORCERS
    title = "Draft a notice of violation"
    form_class = forms.NoticeForm
    submit_label = "Save the draft"

    def get_form_kwargs(self) -> dict[str, Any]:
        free = violations_of_company(self, self.case.sample.product.company).filter(
            state=Violation.State.OPEN, notice=None
        )
        return super().get_form_kwargs() | {"violations": free, "initial": {"violations": free.filter(case=self.case)}}

    def perform(self, form: Any) -> str:
        chosen = list(form.cleaned_data["violations"])
        return notices.draft_notice(self.user, chosen, statement=form.cleaned_data["statement"]).get_absolute_url()


class OfNotice(Page):
    roles: Roles = ENFORCERS

    @cached_property
    def notice(self) -> Notice:
        return self.find(Notice, "notice_id")

    def get_crumbs(self) -> list[Link]:
        return [Link.to("Enforcement", "enforcement:list"), Link.of(self.notice)]


class NoticePage(OfNotice):
    template_name = "enforcement/notice.html"

    def get_title(self) -> str:
        return f"Notice {self.notice} to {self.notice.company}"

    def get_crumbs(self) -> list[Link]:
        return super().get_crumbs()[:1]

    def get_buttons(self) -> list[Link | None]:
        notice, stage = self.notice, self.notice.stage
        needs_approval = stage == Stage.DRAFT or (stage == Stage.APPROVED and notices.differs_from_approval(notice))
        unissued = stage in (Stage.DRAFT, Stage.APPROVED)
        possible = {
            ("Approve", "approve"): needs_approval and not notices.is_author(self.user, notice),
            ("Issue", "issue"): stage == Stage.APPROVED and not needs_approval,
            ("Record a payment", "payment"): stage == Stage.SETTLED and notice.outcome.owed > 0,
            ("Settle", "settle"): stage == Stage.ISSUED,
            ("Record a conference", "conference"): stage == Stage.ISSUED,
            ("Refer", "refer"): stage == Stage.ISSUED,
            ("Edit the draft", "edit"): unissued,
            ("Withdraw", "withdraw"): unissued or stage == Stage.ISSUED,
        }
        return [Link.to(label, f"enforcement:{name}", notice.pk) for (label, name), is_so in possible.items() if is_so]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        notice, sheet = self.notice, self.notice.worksheet
        rows = violations_of_company(self, notice.company)
        return super().get_context_data(
            notice=notice,
            letter=notice.letter if notice.issued_on else notice_letter(notice),
            violations=notice.violations.select_related("case", "notice"),
            past=rows.exclude(notice=notice).exclude(state=Violation.State.WITHDRAWN).reverse()[:_PAST_SHOWN],
            lines=notices.worksheet_lines(notice),
            factors=[
                (field.label, getattr(sheet, name)) for name, field in fields_of(Worksheet, *Worksheet.FACTORS).items()
            ],
            outcome=getattr(notice, "outcome", None),
        )


class NoticePreview(OfNotice):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return attachment(notice_letter(self.notice).render("PREVIEW: not issued"), "preview.pdf")


class NoticeAction(OfNotice, ActionPage):
    def perform(self, form: Any) -> str:
        self.act(form)
        return self.notice.get_absolute_url()

    def act(self, form: Any) -> None:
        raise NotImplementedError


class EditNotice(NoticeAction):
    title = "Edit the draft"
    intro = "A changed notice must be approved again."
    form_class = forms.NoticeForm

    def get_subject(self) -> Notice:
        return self.notice

    def get_form_kwargs(self) -> dict[str, Any]:
        notice = self.notice
        free = violations_of_company(self, notice.company).filter(
            Q(notice=None) | Q(notice=notice), state=Violation.State.OPEN
        )
        initial = {"violations": notice.violations.all(), "statement": notice.statement}
        return super().get_form_kwargs() | {"violations": free, "initial": initial}

    def act(self, form: Any) -> None:
        notices.redraft_notice(
            self.user, self.notice, list(form.cleaned_data["violations"]), statement=form.cleaned_data["statement"]
        )


class FillWorksheet(NoticeAction):
    title = "Penalty worksheet"
    intro = "It informs the person who sets the penalty, and decides nothing. Name no confidential ingredient."
    form_class = forms.WorksheetForm

    def get_subject(self) -> Notice:
        return self.notice

    def get_initial(self) -> dict[str, Any]:
        return model_to_dict(self.notice.worksheet)

    def act(self, form: Any) -> None:
        notices.fill_worksheet(self.user, self.notice, **form.cleaned_data)


class Approve(NoticeAction):
    roles = SUPERVISOR
    title = submit_label = "Approve the notice"
    template_name = "enforcement/with_letter.html"

    def get_subject(self) -> Notice:
        return self.notice

    def letter(self) -> Any:
        return notice_letter(self.notice)

    def act(self, form: Any) -> None:
        notices.approve_notice(self.user, self.notice)


class Issue(Approve):
    roles = ENFORCERS
    title = submit_label = "Issue the notice"
    intro = "It is then frozen, shown in the portal and mailed. If it cannot be mailed, posting it becomes a task."
    done_message = "The notice is issued."

    def act(self, form: Any) -> None:
        notices.issue_notice(self.user, self.notice)


class RecordConference(NoticeAction):
    title = "Record a conference"
    form_class = form_for(Conference, "held_on", "attendees", "summary")

    def act(self, form: Any) -> None:
        outcomes.record_conference(self.user, self.notice, **form.cleaned_data)


class Settle(NoticeAction):
    roles = SUPERVISOR
    title = submit_label = "Record the settlement"
    form_class = forms.SettlementForm

    def get_initial(self) -> dict[str, Any]:
        return {"amount": self.notice.worksheet.penalty}

    def act(self, form: Any) -> None:
        terms = {name: form.cleaned_data[name] for name in ("decided_on", "note")}
        outcomes.settle_notice(self.user, self.notice, installments=form.installments(), **terms)


class Refer(NoticeAction):
    roles = SUPERVISOR
    title = submit_label = "Record the referral"
    form_class = forms.ReferralForm

    def act(self, form: Any) -> None:
        outcomes.refer_notice(self.user, self.notice, **form.cleaned_data)


class WithdrawNotice(NoticeAction):
    roles = SUPERVISOR
    title = submit_label = "Withdraw the notice"
    intro = "Withdrawing an issued notice withdraws its violations. Those of a draft stay open."
    form_class = ReasonForm

    def act(self, form: Any) -> None:
        outcomes.withdraw_notice(self.user, self.notice, **form.cleaned_data)


class RecordPayment(NoticeAction):
    title = submit_label = "Record a payment"
    form_class = forms.PaymentForm

    def get_initial(self) -> dict[str, Any]:
        return {"received_on": today()}

    def act(self, form: Any) -> None:
        outcomes.record_payment(self.user, self.notice, **form.cleaned_data)


class ReversePayment(NoticeAction):
    roles = SUPERVISOR
    title = submit_label = "Reverse the payment"
    intro = "For a payment that was entered by mistake, or that bounced. Both entries stay."
    form_class = ReasonForm

    @cached_property
    def notice(self) -> Notice:
        return self.find(Payment, "payment_id").settlement.notice

    def act(self, form: Any) -> None:
        outcomes.reverse_payment(self.user, self.find(Payment, "payment_id"), **form.cleaned_data)
