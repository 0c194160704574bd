from django.db import models

from accounts.visibility import StaffRecords
from records.constraints import AppendOnly
from records.models import StoredFile
from rulebook.choices import Authority
from rulebook.models import TestMethod


class Instrument(models.Model):
    name = models.CharField(max_length=100, unique=True, help_text="With its model and serial number.")
    retired = models.BooleanField(default=False, help_text="New results cannot name it.")

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class MethodApproval(models.Model):
    """The written approval of an alternative test method (Method 310, section 8; 20 DCMR 778.3)."""

    test_method = models.ForeignKey(TestMethod, models.PROTECT, related_name="approvals")
    authority = models.CharField("approved by", max_length=20, choices=Authority)
    approved_on = models.DateField()
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    objects = StaffRecords.as_manager()

    class Meta:
        constraints = [AppendOnly(name="method_approval_frozen")]

    def __str__(self) -> str:
        return f"Approval of {self.test_method} by {self.get_authority_display()}"
