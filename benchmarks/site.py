"""The product's routes, with the two baselines: a signed-in page that does nothing, and Django's stock admin."""

from typing import Any

from django.contrib import admin
from django.urls import path

from accounts.roles import EVERYONE
from config.urls import urlpatterns as product_urls
from pages.views import Page
from samples.models import Sample


class Nothing(Page):
    roles = EVERYONE
    template_name = "base.html"


class OpenSite(admin.AdminSite):
    def has_permission(self, request: Any) -> bool:
        return bool(request.user.is_authenticated)


class SampleAdmin(admin.ModelAdmin):
    list_display = ["number", "product", "kind", "purchased_on", "store"]
    list_per_page = 50

    def has_view_permission(self, *args: Any, **kwargs: Any) -> bool:
        return True

    has_module_permission = has_add_permission = has_change_permission = has_delete_permission = has_view_permission


site = OpenSite()
site.register(Sample, SampleAdmin)
urlpatterns = [path("nothing/", Nothing.as_view()), path("stock-admin/", site.urls), *product_urls]
