from functools import cached_property
from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from accounts.models import Company, User
from accounts.visibility import AddressedRecords, ModelT
from cases.models.cases import Case
from formulations.models import Submission
from records.constraints import AppendOnly
from records.models import Message, StoredFile
from rulebook.calendars import CALENDARS, WorkingDays
from rulebook.models import RequestKind
from samples.models import is_entrusted


class DataRequestQuerySet(AddressedRecords["DataRequest"]):
    once = {"served_on__isnull": False}

    def open(self) -> Self:
        return self.filter(state=DataRequest.State.OPEN)

    def with_case(self) -> Self:
        return self.select_related("company", "case__sample__product", "case__assignee")


class DataRequest(models.Model):
    """What the agency asks of a responsible party, and by when."""

    class State(models.TextChoices):
        DRAFT = "draft"
        OPEN = "open", "Awaiting an answer"
        ANSWERED = "answered"
        UNANSWERED = "unanswered", "Overdue"
        WITHDRAWN = "withdrawn"

    case = models.ForeignKey(Case, models.PROTECT, related_name="requests")
    company = models.ForeignKey(Company, models.PROTECT, related_name="requests")
    kind = models.CharField("what is asked for", max_length=20, choices=RequestKind)
    details = models.TextField(
        max_length=2000, blank=True, help_text="This goes into the letter, so name no confidential ingredient."
    )
    email = models.EmailField("the company's email address", blank=True)
    state = models.CharField(max_length=12, choices=State, default=State.DRAFT)

    # Fixed at service.
    served_on = models.DateField(null=True, blank=True)
    calendar = models.CharField(max_length=20, blank=True)
    working_days = models.PositiveSmallIntegerField(null=True, blank=True)
    silence_is_violation = models.BooleanField(default=False)
    citation = models.CharField(max_length=200, blank=True)

    due_on = models.DateField(null=True, blank=True, db_index=True)
    mail = models.ForeignKey(Message, models.PROTECT, null=True, related_name="+")
    is_known_served = models.BooleanField(default=False, help_text="The mail was accepted, or a posting recorded.")
    next_step_on = models.DateField(null=True, blank=True, db_index=True, help_text="When the sweep must look again.")

    objects = DataRequestQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["state", "due_on"], name="request_state_due")]
        constraints = [
            models.UniqueConstraint(
                name="one_live_request_of_a_kind", fields=["case", "kind"], condition=Q(state__in=["draft", "open"])
            )
        ]

    def __str__(self) -> str:
        return f"Request for {self.asks_for}"

    def get_absolute_url(self) -> str:
        return reverse("requests:detail", args=[self.pk])

    @property
    def docket(self) -> int:
        return self.case.sample_id

    @property
    def asks_for(self) -> str:
        label = self.get_kind_display()
        return label if label.startswith("Method") else label[0].lower() + label[1:]

    @property
    def topic(self) -> str:
        """Names the reminders that an answer or a new due date makes untrue."""
        return f"request-{self.pk}"

    @property
    def is_open(self) -> bool:
        return self.state == self.State.OPEN

    @property
    def takes_answers(self) -> bool:
        return self.state in (self.State.OPEN, self.State.UNANSWERED, self.State.ANSWERED)

    @property
    def was_answered_in_time(self) -> bool:
        """A closure day that is entered afterwards can make a late answer timely."""
        return self.answers.filter(Q(came_late=False) | Q(received_on__lte=self.due_on)).exists()

    @property
    def mail_is_on_its_way(self) -> bool:
        """Or has arrived, which the next sweep will note."""
        on_its_way = (Message.State.QUEUED, Message.State.SENDING, Message.State.SENT)
        return self.mail is not None and self.mail.state in on_its_way

    @property
    def calendar_name(self) -> str:
        return CALENDARS[self.calendar]

    @cached_property
    def days(self) -> WorkingDays:
        return WorkingDays(self.calendar)


class DeadlineChange(models.Model):
    class Cause(models.TextChoices):
        EXTENSION = "extension"
        CLOSURE = "closure", "Closure day"
        SERVICE = "service", "Later service"

    request = models.ForeignKey(DataRequest, models.PROTECT, related_name="deadline_changes")
    cause = models.CharField(max_length=12, choices=Cause)
    old_due_on = models.DateField()
    new_due_on = models.DateField()
    reason = models.TextField(max_length=5000)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]
        constraints = [AppendOnly(name="deadline_change_frozen")]

    def __str__(self) -> str:
        return f"{self.get_cause_display()}: from {self.old_due_on} to {self.new_due_on}"


class CorrespondenceQuerySet(AddressedRecords[ModelT]):
    """What a company writes can hold anything, so it is kept like claimed data."""

    company_lookup = "request__company"

    def visible_to(self, user: User) -> Self:
        rows = super().visible_to(user)
        return rows if user.is_manufacturer else rows.filter(is_entrusted(user, "request__case__sample"))


class _Correspondence(models.Model):
    request = models.ForeignKey(DataRequest, models.PROTECT, related_name="%(class)ss")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    objects = CorrespondenceQuerySet.as_manager()

    class Meta:
        abstract = True
        ordering = ["pk"]

    @property
    def docket(self) -> int:
        return self.request.docket


class Answer(_Correspondence):
    submission = models.OneToOneField(Submission, models.PROTECT, null=True, related_name="answer")
    text = models.TextField("answer", max_length=20000, blank=True)
    is_confidential = models.BooleanField("claim this answer as confidential", default=False)
    contact = models.CharField("contact for the claim", max_length=300, blank=True)
    received_on = models.DateField()
    came_late = models.BooleanField(help_text="By the due date as it stood then.")

    class Meta(_Correspondence.Meta):
        constraints = [AppendOnly(name="answer_frozen")]

    def __str__(self) -> str:
        return f"Answer of {self.received_on}"

    @property
    def is_late(self) -> bool:
        """An amendment to a timely answer is not late."""
        return self.came_late and not self.request.was_answered_in_time


class AnswerFile(models.Model):
    answer = models.ForeignKey(Answer, models.PROTECT, related_name="files")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        constraints = [AppendOnly(name="answer_file_frozen")]

    def __str__(self) -> str:
        return self.file.name


class Remark(_Correspondence):
    """A message between the company and the inspector."""

    text = models.TextField("message", max_length=5000)

    class Meta(_Correspondence.Meta):
        constraints = [AppendOnly(name="remark_frozen")]

    def __str__(self) -> str:
        return f"Message from {self.author}"


class ExtensionRequest(_Correspondence):
    until = models.DateField("new due date")
    reason = models.TextField(max_length=5000)
    decided_at = models.DateTimeField(null=True, blank=True, db_index=True)
    is_granted = models.BooleanField(default=False)
    decision = models.TextField(max_length=5000, blank=True)

    class Meta(_Correspondence.Meta):
        constraints = [AppendOnly(name="extension_request_frozen", once="decided_at")]

    def __str__(self) -> str:
        return f"Extension asked until {self.until}"

    @property
    def status(self) -> str:
        return "Awaiting a decision" if not self.decided_at else "Granted" if self.is_granted else "Refused"
