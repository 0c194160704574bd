from django.db import models
from django.utils import timezone

from accounts.models import User
from accounts.visibility import StaffRecords
from records.constraints import AppendOnly
from samples.models.samples import Sample, StoragePlace


class Seal(models.TextChoices):
    INTACT = "intact", "Intact"
    BROKEN = "broken", "Broken"
    NONE = "none", "No seal"


class CustodyEntry(models.Model):
    class Kind(models.TextChoices):
        ACQUIRED = "acquired", "Taken into custody"
        RELEASED = "released"
        RECALLED = "recalled", "Hand-over called off"
        ACCEPTED = "accepted"
        STORED = "stored", "Put into storage"
        RETRIEVED = "retrieved", "Taken out of storage"
        DISPOSED = "disposed", "Disposed of"
        CORRECTION = "correction"

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="custody")
    kind = models.CharField(max_length=20, choices=Kind)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    # The other side of a hand-over.
    counterpart = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    place = models.ForeignKey(StoragePlace, models.PROTECT, null=True, related_name="+")
    seal_number = models.CharField(max_length=40, blank=True, db_index=True)
    seal = models.CharField(max_length=10, choices=Seal, blank=True)
    note = models.TextField(max_length=5000, blank=True)
    corrects = models.ForeignKey("self", models.PROTECT, null=True, related_name="corrections")
    happened_at = models.DateTimeField()
    entered_at = models.DateTimeField(default=timezone.now)

    objects = StaffRecords.as_manager()

    class Meta:
        ordering = ["pk"]
        verbose_name_plural = "custody entries"
        constraints = [AppendOnly(name="custody_entry_frozen")]

    def __str__(self) -> str:
        other = {self.Kind.RELEASED: "to", self.Kind.ACCEPTED: "from"}.get(self.Kind(self.kind))
        parts = [f"{self.get_kind_display()} by {self.by}", other and f"{other} {self.counterpart}"]
        return " ".join(filter(None, [*parts, f"({self.place})" if self.place else ""]))

    @property
    def seal_text(self) -> str:
        return ", ".join(filter(None, [self.seal_number, self.get_seal_display().lower()]))


class Hold(models.Model):
    """Keeps a sample and its children from disposal."""

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="holds")
    reason = models.TextField(max_length=5000)
    is_for_case = models.BooleanField(default=False, help_text="Only closing the case lifts it.")
    placed_at = models.DateTimeField(default=timezone.now)
    lifted_at = models.DateTimeField(null=True, blank=True)

    objects = StaffRecords.as_manager()

    def __str__(self) -> str:
        return self.reason

    @property
    def docket(self) -> int:
        return self.sample_id
