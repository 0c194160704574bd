"""What each person should do, most urgent first. The start page and the daily digest both show it."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse

from accounts.models import User, today
from accounts.roles import ENFORCERS, LABORATORY
from assays.models import Assay
from cases.models import Case, DataRequest, ExtensionRequest, Installment, Notice, Task, Violation
from cases.models.enforcement import YEARS_TO_SUE
from cases.requests.lists import SOON
from cases.states import State
from samples.models import Sample

_SHOWN = 8
_WARN_BEFORE_TIME_TO_SUE = timedelta(days=180)


class Item(NamedTuple):
    name: str
    text: str
    url: str


class Section(NamedTuple):
    title: str
    items: list[Item]
    has_more: bool
    all_url: str


def queue_of(user: User) -> list[Section]:
    day = today()
    sections = [
        *_tasks(user),
        *(_approvals(user) if user.is_supervisor else ()),
        *(_deadlines(user, day) if user.has_role(*ENFORCERS) else ()),
        *_laboratory(user),
        *(_own_cases(user, day) if user.has_role(*ENFORCERS) else ()),
    ]
    return [section for section in sections if section.items]


def _section(
    title: str, rows: QuerySet, item: Callable[[Any], tuple[object, object, str]], name: str = "", **query: Any
) -> Section:
    found = list(rows[: _SHOWN + 1])
    items = [Item(str(first), str(second), url) for first, second, url in map(item, found[:_SHOWN])]
    return Section(title, items, len(found) > _SHOWN, reverse(name, query=query) if name else "")


def _tasks(user: User) -> Iterator[Section]:
    tasks = Task.objects.visible_to(user).filter(done_at=None).select_related("case").order_by("pk")
    yield _section(
        "Tasks", tasks, lambda each: (each.case or "Mail", each.text, reverse("cases:finish-task", args=[each.pk]))
    )


def _approvals(user: User) -> Iterator[Section]:
    cases = Case.objects.visible_to(user).filter(proposal__isnull=False).select_related("product").order_by("proposal")
    yield _section(
        "Final determinations to approve",
        cases,
        lambda each: (each, each.product, reverse("determinations:detail", args=[each.proposal_id])),
        "cases:list",
        show="approval",
    )
    asked = (
        ExtensionRequest.objects.visible_to(user)
        .filter(decided_at=None)
        .select_related("request__case", "request__company")
        .only("until", "request__case__number", "request__company__name")
    )
    yield _section(
        "Extensions to decide",
        asked,
        lambda each: (
            each.request.case,
            f"{each.request.company} asks for time until {each.until}",
            each.request.get_absolute_url(),
        ),
        "requests:list",
        show="extension",
    )
    drafts = (
        Notice.objects.visible_to(user).filter(issued_on=None, approved_by=None, outcome=None).select_related("company")
    )
    yield _section("Notices to approve", drafts.order_by("pk"), _notice, "enforcement:list", stage="draft")


def _deadlines(user: User, day: date) -> Iterator[Section]:
    latest = day + _WARN_BEFORE_TIME_TO_SUE - timedelta(days=365 * YEARS_TO_SUE)
    running_out = Violation.objects.visible_to(user).open().filter(discovered_on__lte=latest)
    running_out = running_out.select_related("case").only("discovered_on", "case__number")
    yield _section(
        "The time to sue is running out",
        (running_out if user.is_supervisor else running_out.filter(case__assignee=user)).order_by("discovered_on"),
        lambda each: (each.case, f"until {each.sue_by}", reverse("enforcement:of-case", args=[each.case_id])),
        "enforcement:violations",
        state="open",
    )
    requests = DataRequest.objects.visible_to(user).open().filter(case__assignee=user)
    requests = requests.select_related("case", "company").only("due_on", "case__number", "company__name")
    yield _section(
        "Requests due within 7 days",
        requests.filter(due_on__lte=day + SOON).order_by("due_on"),
        lambda each: (each.case, f"{each.company}, due by {each.due_on}", each.get_absolute_url()),
        "requests:list",
        show="soon",
    )
    yield _section(
        "Requests to post",
        requests.filter(is_known_served=False)
        .exclude(mail__state__in=["queued", "sending", "sent"])
        .order_by("due_on"),
        lambda each: (each.case, f"{each.company} is not known to have been served", each.get_absolute_url()),
        "requests:list",
        show="unserved",
    )


def _laboratory(user: User) -> Iterator[Section]:
    samples = Sample.objects.visible_to(user).select_related("product").only("number", "product__name").order_by("pk")

    def scanned(sample: Sample) -> tuple[object, object, str]:
        return sample, sample.product, reverse("scan", args=[sample.pk])

    yield _section("Samples to accept", samples.filter(receiver=user), scanned, "samples:list", receiver=user.pk)
    if user.has_role(*LABORATORY):
        waiting = (
            Assay.objects.visible_to(user)
            .awaiting_verification()
            .exclude(analyst=user)
            .select_related("sample", "analyst")
            .only("kind", "sample__number", "analyst__name")
        )
        yield _section(
            "Results to verify",
            waiting,
            lambda each: (each, f"by {each.analyst}", each.get_absolute_url()),
            "assays:work-list",
        )
    held = samples.filter(holder=user, receiver=None, in_testing=True)
    title = "Samples to test" if user.is_chemist else "Samples to release to the laboratory"
    yield _section(title, held, scanned, "samples:list", holder=user.pk, where="held")


def _own_cases(user: User, day: date) -> Iterator[Section]:
    states = (State.INITIAL, State.VERIFICATION, State.ENFORCEMENT)
    cases = Case.objects.visible_to(user).open().filter(assignee=user, state__in=states).select_related("product")
    yield _section(
        "Your cases that need a step, longest waiting first",
        cases.order_by("state_since"),
        lambda each: (each, f"{each.product}: {each.get_state_display().lower()}", each.get_absolute_url()),
        "cases:list",
        assignee=user.pk,
        show="open",
    )
    overdue = (
        Installment.objects.visible_to(user).filter(is_paid=False, due_on__lt=day).select_related("settlement__notice")
    )
    yield _section(
        "Overdue payments",
        overdue
        if user.is_supervisor
        else overdue.filter(Exists(Notice.objects.filter(outcome=OuterRef("settlement"), drafted_by=user))),
        lambda each: (each.settlement.notice, each, each.settlement.notice.get_absolute_url()),
    )


def _notice(notice: Notice) -> tuple[object, object, str]:
    return notice, notice.company, notice.get_absolute_url()
