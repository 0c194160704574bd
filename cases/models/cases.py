from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from accounts.roles import Role
from accounts.visibility import ModelT, StaffRecords
from calculations.models import Determination, Verdict
from cases.states import MOVES, Move, State
from records.constraints import AppendOnly
from records.models import StoredFile
from samples.models import Product, Sample, is_entrusted


class CaseQuerySet(StaffRecords["Case"]):
    def open(self) -> Self:
        return self.filter(closed_on=None)

    def with_product(self) -> Self:
        return self.select_related("sample__product__company", "sample__product__category__rule_set", "assignee")


class Case(models.Model):
    """One purchased sample, from registration to closing."""

    class Outcome(models.TextChoices):
        NO_VIOLATION = "no-violation", "No violation"
        SETTLED = "settled"
        REFERRED = "referred"
        WITHDRAWN = "withdrawn"

    number = models.CharField(max_length=20, unique=True)
    sample = models.OneToOneField(Sample, models.PROTECT, related_name="case")
    # The sample's, which never changes. It saves lists and dashboards a join over every sample.
    product = models.ForeignKey(Product, models.PROTECT, related_name="+")
    assignee = models.ForeignKey(User, models.PROTECT, related_name="+")
    state = models.CharField(max_length=24, choices=State, default=State.TESTING, db_index=True)
    state_since = models.DateTimeField(default=timezone.now)
    opened_on = models.DateField(db_index=True)
    closed_on = models.DateField(null=True, db_index=True)
    outcome = models.CharField(max_length=20, choices=Outcome, blank=True)
    # The determination that governs, with what lists and dashboards need of it.
    determination = models.ForeignKey(Determination, models.PROTECT, null=True, related_name="+")
    verdict = models.CharField(max_length=10, choices=Verdict, blank=True)
    percent_of_limit = models.IntegerField(null=True)
    # A final determination that awaits approval.
    proposal = models.ForeignKey(Determination, models.PROTECT, null=True, related_name="+")

    objects = CaseQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["proposal"], condition=Q(proposal__isnull=False), name="case_awaiting_approval"),
            models.Index(fields=["assignee", "state_since"], condition=Q(closed_on=None), name="case_open_longest"),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("cases:detail", args=[self.pk])

    @property
    def docket(self) -> int:
        return self.sample_id

    @property
    def is_closed(self) -> bool:
        return self.state == State.CLOSED

    def allows(self, move: Move) -> bool:
        return self.state in MOVES[move]


class StateChange(models.Model):
    """A case left a state, after so many days in it."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="state_changes")
    # Repeated here, so that a period's changes are found without reading the rest.
    case_opened_on = models.DateField(db_index=True)
    left = models.CharField(max_length=24, choices=State)
    days = models.FloatField()

    def __str__(self) -> str:
        return f"{self.case} left {self.left}"


class Restrictable(StaffRecords[ModelT]):
    def visible_to(self, user: User) -> Self:
        return super().visible_to(user).filter(Q(is_confidential=False) | is_entrusted(user, "case__sample"))


class _Addition(models.Model):
    case = models.ForeignKey(Case, models.PROTECT, related_name="%(class)ss")
    is_confidential = models.BooleanField(
        "it holds data claimed as confidential",
        default=False,
        help_text="Only the staff on the case and supervisors will see it, and public bundles leave it out.",
    )
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    objects = Restrictable.as_manager()

    class Meta:
        abstract = True
        constraints = [AppendOnly(name="%(class)s_frozen")]

    @property
    def docket(self) -> int:
        return self.case.sample_id


class Note(_Addition):
    text = models.TextField("note", max_length=5000)

    def __str__(self) -> str:
        return f"Note by {self.author}"


class Document(_Addition):
    title = models.CharField(max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return self.title


class TaskQuerySet(models.QuerySet["Task"]):
    def visible_to(self, user: User) -> Self:
        """A task follows its case's assignee. One without a case is for administrators and supervisors."""
        if user.has_role(Role.SUPERVISOR):
            return self.all()
        return self.filter(Q(case__assignee=user) | Q(case=None) if user.is_administrator else Q(case__assignee=user))


class Task(models.Model):
    """Something that Airdocket cannot settle by itself."""

    key = models.CharField(max_length=100, unique=True)
    case = models.ForeignKey(Case, models.PROTECT, null=True, related_name="tasks")
    text = models.TextField()
    path = models.CharField(max_length=200, help_text="The page on which it can be done.")
    raised_at = models.DateTimeField(default=timezone.now)
    done_at = models.DateTimeField(null=True, db_index=True)

    objects = TaskQuerySet.as_manager()

    def __str__(self) -> str:
        return self.text

    @property
    def docket(self) -> int | None:
        return self.case.sample_id if self.case else None
