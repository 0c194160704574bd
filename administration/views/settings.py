"""The agency's settings, closure days and the wording of its letters."""

from functools import cached_property
from typing import Any

from django import forms
from django.conf import settings
from django.db.models import QuerySet
from django.http import Http404, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from accounts.models import Agency, User
from accounts.roles import Role, Roles
from administration.actions import change_agency
from assays.models import Instrument
from cases.letters.contents import specimen_letter
from cases.letters.wording import STANDARD, change_wording, check_wording, wording_of
from cases.models import Case, LetterWording, Task
from cases.models.letters import LetterKind
from cases.requests.deadlines import add_closure_day, deadlines_moved_by, remove_closure_day
from pages.forms import GroupedForm, ReasonForm, fields_of, form_for
from pages.views import ActionPage, Link, Page, attachment
from records.heartbeats import sweep_is_overdue
from rulebook.calendars import CALENDARS
from rulebook.models import ClosureDay
from samples.models import StoragePlace

MANAGERS = (Role.ADMINISTRATOR, Role.SUPERVISOR)


class InAdministration(Page):
    roles: Roles = MANAGERS

    def get_crumbs(self) -> list[Link]:
        return self.permitted([Link.to("Administration", "administration:index")])


class Index(Page):
    roles = MANAGERS
    title = "Administration"
    template_name = "administration/index.html"

    def checklist(self) -> list[tuple[Link, bool]]:
        """Empty once it has led to the first case."""
        if Case.objects.exists():
            return []
        people = User.objects.with_role
        steps = {
            ("Give the agency’s address, for its letters", "administration:agency"): bool(Agency.current().address),
            ("Add an inspector and a supervisor", "administration:people"): all(
                people(each).exists() for each in (Role.INSPECTOR, Role.SUPERVISOR)
            ),
            ("Add two chemists: one tests, the other verifies", "administration:people"): people(Role.CHEMIST).count()
            > 1,
            ("Add a secure storage place", "administration:places"): StoragePlace.objects.exists(),
            ("Add the laboratory’s instruments", "administration:instruments"): Instrument.objects.exists(),
        }
        return [(Link.to(*step), is_done) for step, is_done in steps.items()]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        sections = {
            ("People and roles", "administration:people"): "Who works here, and what each may do.",
            ("Agency", "administration:agency"): "Letterhead, time zone, calendar, reminders and tolerances.",
            ("Closure days", "administration:closures"): "Days that no deadline counts.",
            ("Letters", "administration:wordings"): "The wording of each kind of letter.",
            ("Companies", "companies:list"): "Responsible parties, and who answers for them.",
            ("Storage places", "administration:places"): "Where samples are kept.",
            ("Instruments", "administration:instruments"): "What results are measured on.",
            ("Outbox", "administration:outbox"): "Each message, and whether it was delivered.",
            ("Who opened confidential data", "administration:openings"): "Each view and download of a trade secret.",
        }
        return super().get_context_data(
            sections=[
                (link, about) for step, about in sections.items() if (link := Link.to(*step)).is_open_to(self.user)
            ],
            tasks=Task.objects.visible_to(self.user).filter(case=None, done_at=None),
            has_mail_server=settings.HAS_MAIL_SERVER,
            stalled=sweep_is_overdue(),
        )


class AgencyForm(GroupedForm):
    groups = {
        "Letterhead": ["name", "address", "phone", "email"],
        "Deadlines": ["time_zone", "calendar", "reminder_schedule", "inspector_reminder_days"],
        "Verifying a formulation": [
            "total_tolerance_points",
            "compound_tolerance_points",
            "compound_tolerance_percent",
        ],
        "Enforcement": ["penalty_per_ton"],
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= fields_of(Agency, *(name for names in self.groups.values() for name in names))
        calendar = self.fields["calendar"]
        self.fields["calendar"] = forms.ChoiceField(
            label=calendar.label, help_text=calendar.help_text, choices=CALENDARS
        )


class AgencyPage(InAdministration, ActionPage):
    roles = (Role.ADMINISTRATOR,)
    title = "Agency"
    form_class = AgencyForm
    done_message = "The settings are saved."

    def get_subject(self) -> Agency:
        return Agency.current()

    def get_initial(self) -> dict[str, Any]:
        return forms.model_to_dict(Agency.current())

    def perform(self, form: Any) -> str:
        change_agency(self.user, **form.cleaned_data)
        return reverse("administration:index")


class ClosureDays(InAdministration, ActionPage):
    title = "Closure days"
    intro = "A day on which the agency is closed counts in no deadline. Open deadlines move, and each company is told."
    template_name = "administration/closures.html"
    form_class = form_for(ClosureDay, "day", "reason")
    done_message = "The closure day is added."

    def closures(self) -> QuerySet[ClosureDay]:
        return ClosureDay.objects.reverse()

    def perform(self, form: Any) -> str | HttpResponseBase:
        day = form.cleaned_data["day"]
        if self.request.POST.get("confirm") == str(day):
            add_closure_day(self.user, **form.cleaned_data)
            return reverse("administration:closures")
        return self.render_to_response(
            self.get_context_data(form=form, day=str(day), moved=list(deadlines_moved_by(day)))
        )


class RemoveClosureDay(InAdministration, ActionPage):
    title = submit_label = "Remove the closure day"
    form_class = ReasonForm

    @cached_property
    def closure(self) -> ClosureDay:
        return get_object_or_404(ClosureDay, pk=self.kwargs["closure_id"])

    def facts(self) -> list[tuple[str, object]]:
        return [("Day", self.closure)]

    def perform(self, form: Any) -> str:
        remove_closure_day(self.user, self.closure, **form.cleaned_data)
        return reverse("administration:closures")


class Wordings(InAdministration):
    title = "Letters"
    intro = "A change applies to later letters. What was sent stays as it was."
    template_name = "pages/choices.html"

    def links(self) -> list[Link]:
        return [Link.to(kind.label, "administration:wording", kind.value) for kind in LetterKind]


class WordingPage(InAdministration, ActionPage):
    template_name = "administration/wording.html"
    form_class = form_for(
        LetterWording, "subject", body=forms.CharField(max_length=10000, widget=forms.Textarea({"rows": 14}))
    )
    done_message = "The wording is saved."

    @cached_property
    def kind(self) -> LetterKind:
        if self.kwargs["letter_kind"] not in STANDARD:
            raise Http404
        return LetterKind(self.kwargs["letter_kind"])

    def get_title(self) -> str:
        return f"Wording: {self.kind.label.lower()}"

    def get_intro(self) -> str:
        return f"Placeholders: {', '.join(f'{{{name}}}' for name in STANDARD[self.kind].placeholders)}."

    def get_crumbs(self) -> list[Link]:
        return [*super().get_crumbs(), Link.to("Letters", "administration:wordings")]

    def get_initial(self) -> dict[str, Any]:
        return (STANDARD[self.kind] if "standard" in self.request.GET else wording_of(self.kind))._asdict()

    def perform(self, form: Any) -> str | HttpResponseBase:
        if "preview" in self.request.POST:
            letter = specimen_letter(self.kind, check_wording(self.kind, **form.cleaned_data))
            return attachment(letter.render("SPECIMEN"), f"{self.kind}-specimen.pdf")
        change_wording(self.user, self.kind, **form.cleaned_data)
        return reverse("administration:wordings")
