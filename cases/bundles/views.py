from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest

from accounts.roles import ENFORCERS
from cases.bundles.building import order_bundle
from cases.models import Bundle, Case
from cases.views.base import CaseTab, OfCase
from formulations.submissions import note_opening
from pages.views import ActionPage
from records.files import download


class Bundles(CaseTab, ActionPage):
    roles = ENFORCERS
    title = "Evidence"
    template_name = "cases/bundles.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        bundles = (
            Bundle.objects.visible_to(self.user).filter(case=self.case).select_related("ordered_by", "file", "case")
        )
        return super().get_context_data(case=self.case, bundles=bundles.order_by("-pk"), **kwargs)

    def perform(self, form: Any) -> str:
        return order_bundle(self.user, self.case, is_public="public" in self.request.POST).get_absolute_url()


class BundlePage(OfCase):
    roles = ENFORCERS
    template_name = "cases/bundle.html"

    @cached_property
    def bundle(self) -> Bundle:
        return self.find(Bundle, "bundle_id")

    @cached_property
    def case(self) -> Case:
        return self.bundle.case

    def get_title(self) -> str:
        return str(self.bundle)


class BundleDownload(BundlePage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if self.bundle.file is None:
            raise Http404
        if not self.bundle.is_public:
            note_opening(self.user, self.bundle, "the evidence bundle")
        return download(self.bundle.file)
