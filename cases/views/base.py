from functools import cached_property

from django.shortcuts import get_object_or_404

from accounts.roles import CASE_STAFF, Roles
from cases.models import Case
from pages.views import Link, Page


class OfCase(Page):
    roles: Roles = CASE_STAFF

    @cached_property
    def case(self) -> Case:
        return get_object_or_404(Case.objects.visible_to(self.user).with_product(), pk=self.kwargs["case_id"])

    def get_crumbs(self) -> list[Link]:
        return [Link.to("Cases", "cases:list"), Link.of(self.case)]


class CaseTab(OfCase):
    """One of the pages under a case's heading."""

    def get_title(self) -> str:
        return f"{self.case}: {self.title}"

    def get_crumbs(self) -> list[Link]:
        return []
