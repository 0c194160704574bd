from django.db import models

from accounts.models import Company
from accounts.visibility import AddressedRecords
from cases.models.cases import Case
from cases.models.enforcement import Notice
from cases.models.requests import DataRequest
from records.constraints import AppendOnly
from records.models import StoredFile


class LetterKind(models.TextChoices):
    REQUEST = "request"
    REMINDER = "reminder"
    OVERDUE = "overdue", "Overdue notice"
    EXTENSION = "extension", "New due date"
    NOTICE = "notice", "Notice of violation"
    CLOSING = "closing", "Closing letter"


class Letter(models.Model):
    """What was sent, as it was sent. It is never rendered again."""

    kind = models.CharField(max_length=12, choices=LetterKind)
    company = models.ForeignKey(Company, models.PROTECT, related_name="letters")
    case = models.ForeignKey(Case, models.PROTECT, null=True, related_name="letters")
    request = models.ForeignKey(DataRequest, models.PROTECT, null=True, related_name="letters")
    notice = models.OneToOneField(Notice, models.PROTECT, null=True, related_name="letter")
    subject = models.TextField()
    body = models.TextField()
    dated = models.DateField()
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    objects = AddressedRecords.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [AppendOnly(name="letter_frozen")]

    def __str__(self) -> str:
        return self.subject

    @property
    def docket(self) -> int | None:
        return self.case.sample_id if self.case else None


class LetterWording(models.Model):
    """The agency's own wording for a kind of letter."""

    kind = models.CharField(max_length=12, choices=LetterKind, unique=True)
    subject = models.CharField(max_length=200)
    body = models.TextField(max_length=10000)

    def __str__(self) -> str:
        return f"Wording of the {self.get_kind_display().lower()}"
