from typing import Self

from django.core.exceptions import PermissionDenied
from django.core.validators import MinValueValidator, RegexValidator
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from accounts.roles import CASE_STAFF, Role
from accounts.visibility import StaffRecords
from methods import rules
from records.constraints import AppendOnly
from records.fields import FigureField
from records.models import StoredFile
from rulebook.models import Area
from samples.models.products import Product

LONGEST_NUMBER = 30


class StoragePlace(models.Model):
    name = models.CharField(max_length=100, unique=True)
    retired = models.BooleanField(default=False, help_text="Nothing more can be put there.")

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class SampleQuerySet(StaffRecords["Sample"]):
    def entrusted_to(self, user: User) -> Self:
        """The samples whose confidential data this member of staff may see."""
        if user.has_role(Role.SUPERVISOR):
            return self.all()
        return self.filter(staff=user) if user.has_role(*CASE_STAFF) else self.none()

    def family_of(self, sample: "Sample") -> Self:
        return self.filter(Q(pk=sample.docket) | Q(parent=sample.docket))


class Sample(models.Model):
    """A purchased container, or a child sample that belongs to one."""

    class Kind(models.TextChoices):
        PRODUCT = "product", "Purchased product"
        ALIQUOT = "aliquot"
        PROPELLANT_BAG = "propellant-bag", "Propellant bag"
        PART = "part", "Thinner or other part of a coating"
        INGREDIENT = "ingredient", "Ingredient sent by the manufacturer"

    number = models.CharField(
        "sample number",
        max_length=LONGEST_NUMBER + 4,
        unique=True,
        validators=[RegexValidator(r"^[A-Z0-9][A-Z0-9._-]*\Z", "Use letters, digits, points and hyphens.")],
    )
    product = models.ForeignKey(Product, models.PROTECT, related_name="samples")
    parent = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="children")
    kind = models.CharField(max_length=20, choices=Kind, default=Kind.PRODUCT)
    mix_volume = FigureField(
        "parts by volume to one of the coating", null=True, blank=True, validators=[MinValueValidator(0)]
    )
    store = models.CharField(max_length=200, help_text="Its name and address.")
    area = models.CharField("where it was sold", max_length=30, choices=Area, default=Area.OUTSIDE_SOUTH_COAST)
    purchased_on = models.DateField("purchase date", db_index=True)
    made_on = models.DateField("date of manufacture", null=True, blank=True)
    date_code = models.CharField(max_length=40, blank=True)
    staff = models.ManyToManyField(User, related_name="+")
    in_testing = models.BooleanField(default=False)

    # Where the last custody entry left it. In transit, it has a holder and a receiver.
    holder = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="held_samples")
    receiver = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    place = models.ForeignKey(StoragePlace, models.PROTECT, null=True, blank=True, related_name="samples")
    seal_number = models.CharField(max_length=40, blank=True)
    moved_at = models.DateTimeField(default=timezone.now)

    objects = SampleQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["id"], condition=Q(in_testing=True), name="sample_in_testing")]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("samples:detail", args=[self.pk])

    @property
    def docket(self) -> int:
        return self.parent_id or self.pk

    @property
    def root(self) -> "Sample":
        return self.parent or self

    @property
    def whereabouts(self) -> str:
        if self.receiver_id:
            return f"In transit from {self.holder} to {self.receiver}"
        if self.holder_id:
            return f"With {self.holder}"
        return f"In {self.place}" if self.place_id else "Disposed of"

    def is_entrusted_to(self, user: User) -> bool:
        return Sample.objects.entrusted_to(user).filter(pk=self.docket).exists()

    def require_entrusted_to(self, user: User) -> None:
        if not self.is_entrusted_to(user):
            raise PermissionDenied("This is for the staff on the case, and supervisors.")

    def as_regulated(self) -> rules.Product:
        """What decides the rules that this sample is held to."""
        product = self.product
        return rules.Product(
            rule_set=product.category.rule_set.code,
            category=product.category.code,
            form=product.form,
            area=self.area,
            made_on=self.made_on,
            purchased_on=self.purchased_on,
            date_coded=self.made_on is not None,
            also_claimed=tuple(sorted(each.code for each in product.other_categories.all())),
        )


def is_entrusted(user: User, sample: str) -> Exists:
    """A condition on rows whose `sample` lookup leads to a purchased sample. With IN, PostgreSQL reads them all."""
    return Exists(Sample.objects.entrusted_to(user).filter(pk=OuterRef(sample)))


class SampleFile(models.Model):
    class Kind(models.TextChoices):
        PHOTOGRAPH = "photograph", "Label photograph"
        RECEIPT = "receipt"

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="files")
    kind = models.CharField(max_length=20, choices=Kind)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    objects = StaffRecords.as_manager()

    class Meta:
        constraints = [AppendOnly(name="sample_file_frozen")]

    def __str__(self) -> str:
        return self.file.name
