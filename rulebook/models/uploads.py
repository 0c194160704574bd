from django.db import models

from records.models import StoredFile


class Upload(models.Model):
    """A spreadsheet of rulebook rows that a supervisor has brought for import."""

    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    applied_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name = "rulebook upload"

    def __str__(self) -> str:
        return self.file.name
