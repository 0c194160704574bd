"""What the models' `visible_to` methods are built from."""

from typing import Any, ClassVar, Self, TypeVar

from django.db import models

from accounts.models import Company, User
from accounts.roles import CASE_STAFF

ModelT = TypeVar("ModelT", bound=models.Model)


class StaffRecords(models.QuerySet[ModelT]):
    """Rows that all who work on cases may see. An administrator and a manufacturer see none."""

    def visible_to(self, user: User) -> Self:
        return self.all() if user.has_role(*CASE_STAFF) else self.none()


class AddressedRecords(StaffRecords[ModelT]):
    """Rows that the company which they concern may see as well."""

    company_lookup: ClassVar[str] = "company"
    # What a row must be before the company sees it.
    once: ClassVar[dict[str, Any]] = {}

    def visible_to(self, user: User) -> Self:
        if user.is_manufacturer:
            return self.filter(**{f"{self.company_lookup}__in": Company.objects.visible_to(user)}, **self.once)
        return super().visible_to(user)
