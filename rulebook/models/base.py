"""What all rulebook tables share: the revision, provenance and confirmation."""

import uuid
from collections.abc import Hashable, Iterable, Set
from typing import Any, ClassVar, Self, TypeVar

from django.conf import settings
from django.db import models, transaction

from rulebook.choices import Provenance

RowT = TypeVar("RowT", bound="Row")


class Revision(models.Model):
    """One token, renewed by every write to the rulebook, that tells a process when its copy is stale.

    It is random because a counter would give the same number again after a rollback.
    """

    token = models.UUIDField()

    def __str__(self) -> str:
        return str(self.token)

    @classmethod
    def current(cls) -> uuid.UUID | None:
        return cls.objects.values_list("token", flat=True).first()

    @classmethod
    def renew(cls) -> None:
        """Also makes other writers of the rulebook wait until this transaction ends."""
        if not cls.objects.update(token=uuid.uuid4()):
            cls.objects.create(pk=1, token=uuid.uuid4())


class RowQuerySet(models.QuerySet[RowT]):
    @transaction.atomic
    def update(self, **kwargs: Any) -> int:
        Revision.renew()
        return super().update(**kwargs)

    @transaction.atomic
    def bulk_create(self, *args: Any, **kwargs: Any) -> list[RowT]:
        Revision.renew()
        return super().bulk_create(*args, **kwargs)

    @transaction.atomic
    def delete(self) -> tuple[int, dict[str, int]]:
        Revision.renew()
        return super().delete()


class Row(models.Model):
    """A row of any rulebook table."""

    objects: ClassVar[models.Manager[Self]] = RowQuerySet.as_manager()

    class Meta:
        abstract = True

    @transaction.atomic
    def save(self, *args: Any, **kwargs: Any) -> None:
        Revision.renew()
        super().save(*args, **kwargs)

    @transaction.atomic
    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        Revision.renew()
        return super().delete(*args, **kwargs)

    def rivals(self) -> Iterable[Self]:
        """The saved rows that could clash with this one."""
        return type(self).objects.all() if self.claims() else []

    def claims(self) -> Set[Hashable]:
        """What the row speaks for. Only rows with a claim in common can clash."""
        return frozenset()

    def clash_with(self, other: Self) -> str | None:
        """Why this row and another with a claim in common cannot both stand, if they cannot."""
        return None


class Source(Row):
    code = models.SlugField(unique=True)
    title = models.CharField(max_length=300)
    address = models.URLField(max_length=500, blank=True)

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.title


class ConfirmableRow(Row):
    """A row whose figures a supervisor checks against the regulation."""

    provenance = models.CharField(max_length=20, choices=Provenance, default=Provenance.AGENCY)
    confirmed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+"
    )
    confirmed_at = models.DateTimeField(null=True, editable=False)
    confirmation_note = models.CharField(max_length=500, blank=True, editable=False)

    class Meta:
        abstract = True

    @property
    def confirmed(self) -> bool:
        return self.confirmed_at is not None

    @property
    def standing(self) -> str:
        return "Confirmed" if self.confirmed else "Not confirmed"

    def clear_confirmation(self) -> None:
        self.confirmed_by, self.confirmed_at, self.confirmation_note = None, None, ""


class StarterRow(models.Model):
    """A starter row that this installation has been offered. It is never offered twice."""

    table = models.CharField(max_length=50)
    key = models.CharField(max_length=400)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["table", "key"], name="starter_row_offered_once")]

    def __str__(self) -> str:
        return f"{self.table}: {self.key}"
