from django.urls import path, re_path
from drf_spectacular.views import SpectacularAPIView
from rest_framework.routers import SimpleRouter

from api.errors import not_found
from api.views import cases, laboratory, pages, reference

router = SimpleRouter()
for prefix, view in {
    "cases": cases.Cases,
    "samples": laboratory.Samples,
    "assays": laboratory.Assays,
    "determinations": cases.Determinations,
    "requests": cases.Requests,
    "people": reference.People,
    "instruments": reference.Instruments,
    "test-methods": reference.TestMethods,
    "categories": reference.Categories,
}.items():
    router.register(prefix, view, basename=f"api-{prefix}")

urlpatterns = [
    path("", pages.reference, name="api-root"),
    path("docs/", pages.reference, name="api-docs"),
    path("schema/", SpectacularAPIView.as_view(), name="api-schema"),
    path("calculate/", reference.Calculate.as_view(), name="api-calculate"),
    *router.urls,
    re_path("", not_found, name="api-not-found"),
]

token_urls = [
    path("", pages.Tokens.as_view(), name="list"),
    path("<int:token_id>/revoke/", pages.Revoke.as_view(), name="revoke"),
]
