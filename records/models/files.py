from typing import IO

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import models
from django.utils import timezone

from records.constraints import AppendOnly


class StoredFile(models.Model):
    """A file kept under its hash. Whatever refers to it decides who may download it."""

    name = models.CharField(max_length=255)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64, db_index=True)
    stored_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    stored_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [AppendOnly(name="stored_file_frozen")]

    def __str__(self) -> str:
        return self.name

    @property
    def path(self) -> str:
        return f"{self.sha256[:2]}/{self.sha256}"

    def open(self) -> IO[bytes]:
        return default_storage.open(self.path, "rb")

    def read(self) -> bytes:
        with self.open() as file:
            return file.read()
