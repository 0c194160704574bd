from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django import forms
from django.http import HttpRequest
from django.shortcuts import redirect

from accounts.models import today
from accounts.roles import CASE_STAFF, Role
from cases.dashboards.board_report import board_pdf, board_workbook
from cases.dashboards.figures import Figures
from cases.dashboards.queues import queue_of
from cases.dashboards.search import search, shortcut
from pages.views import Link, Page, attachment
from records.heartbeats import last_sweep, sweep_is_overdue
from rulebook.models import RuleSet

_REPORTS = {"pdf": board_pdf, "xlsx": board_workbook}


class Queue(Page):
    roles = CASE_STAFF
    title = "My work"
    template_name = "dashboards/queue.html"

    def get_buttons(self) -> list[Link | None]:
        return [Link.to("Register a sample", "intake:register"), Link.to("Import results", "assays:import")]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(sections=queue_of(self.user))


class PeriodForm(forms.Form):
    since = forms.DateField(label="From", required=False)
    until = forms.DateField(label="Until", required=False)
    rule_set = forms.ModelChoiceField(RuleSet.objects.all(), required=False, empty_label="All")

    def clean(self) -> None:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until < since:
            self.add_error("until", "This is before the start of the period.")
        if until and until.year > 9000:
            self.add_error("until", "This is too far ahead.")


class Dashboard(Page):
    roles = (Role.SUPERVISOR,)
    title = "Dashboard"
    template_name = "dashboards/dashboard.html"

    @cached_property
    def period(self) -> dict[str, date]:
        """This month and the eleven before it."""
        day = today()
        return {"since": (day.replace(year=day.year - 1, day=1) + timedelta(days=31)).replace(day=1), "until": day}

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        form = PeriodForm(self.period | {name: value for name, value in request.GET.items() if value})
        figures = Figures(self.user, **(form.cleaned_data if form.is_valid() else self.period))
        if (kind := request.GET.get("export")) in _REPORTS and form.is_valid():
            return attachment(_REPORTS[kind](figures), f"enforcement-report-{figures.since}-to-{figures.until}.{kind}")
        stalled = sweep_is_overdue()
        return self.render_to_response(
            self.get_context_data(form=form, figures=figures, stalled=stalled, last_sweep=stalled and last_sweep())
        )


class Search(Page):
    roles = CASE_STAFF
    title = "Search"
    template_name = "dashboards/search.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        text = " ".join(request.GET.get("q", "").replace("\x00", " ").split())[:200]
        if text and (target := shortcut(self.user, text)):
            return redirect(target)
        return self.render_to_response(
            self.get_context_data(text=text, found=search(self.user, text) if len(text) > 1 else None)
        )
