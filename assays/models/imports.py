from django.db import models

from accounts.visibility import StaffRecords
from records.models import StoredFile


class NameMapping(models.Model):
    """What the laboratory means by a name in its instruments' exports."""

    name = models.CharField(max_length=400, unique=True, help_text="In lower case.")
    meaning = models.CharField(max_length=40, help_text="A CAS number, a bin, a kind of assay, or “ignore”.")

    def __str__(self) -> str:
        return f"{self.name}: {self.meaning}"


class ResultsImport(models.Model):
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    objects = StaffRecords.as_manager()

    def __str__(self) -> str:
        return self.file.name
