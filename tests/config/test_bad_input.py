"""Each field of each form gets wrong values, one at a time, beside plausible ones. None may cause a server error."""

from datetime import timedelta

import pytest
from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction

from accounts.models import today
from config.demo import products
from config.demo.accounts import PASSWORD
from tests.furnishing import furnish
from tests.routes import addresses, routes

pytestmark = pytest.mark.slow
WORDS = ["", "a\x00b", "<b>{x}\r\n%s=丙😀" * 2, "x" * 6000]
NUMBERS = ["-1", "0", "1e999", "NaN", "9" * 25, "0.0000000001"]
DAYS = ["0001-01-01", "1970-01-01", "9999-12-31", "2026-02-30"]


def wrong_values(field):
    if isinstance(field, forms.DateField | forms.DateTimeField):
        return DAYS
    if isinstance(field, forms.FileField):
        return [SimpleUploadedFile("a.csv", content) for content in (b"", b"\xff\x00\x01", b"a,b\n1,2")]
    if isinstance(field, forms.BooleanField):
        return [""]
    if isinstance(field, forms.ChoiceField):
        return ["", "9" * 25, "a\x00b"]
    return NUMBERS if isinstance(field, forms.IntegerField) or field.widget.attrs.get("inputmode") else WORDS


def plausible_value(bound):
    field = bound.field
    if bound.value() not in (None, "", [], False):
        return bound.value()
    if isinstance(field, forms.ChoiceField):
        choices = [each for code, label in field.choices for each in (label if isinstance(label, list) else [(code,)])]
        return next((str(code) for code, *_ in choices if code), "") if field.required else ""
    by_kind = [
        (forms.FileField, SimpleUploadedFile("a.txt", b"A file")),
        (forms.DateField, today() + timedelta(days=63) if bound.name == "until" else today()),
        (forms.EmailField, "someone@company.example"),
        (forms.Field, PASSWORD if bound.name == "password" else "1"),
    ]
    return next(value for kind, value in by_kind if isinstance(field, kind)) if field.required else ""


def server_errors(client, url, form, send):
    plausible = {bound.name: plausible_value(bound) for bound in form} | {"save": ""}
    # The rows of a table are all alike.
    for bound in (each for each in form if "[" not in each.name or each.name.count("[") == each.name.count("[0]")):
        for value in wrong_values(bound.field):
            values = plausible | {bound.name: value}
            for file in (each for each in values.values() if isinstance(each, SimpleUploadedFile)):
                file.seek(0)
            with transaction.atomic():
                if failure := send(url, values).exc_info:
                    yield f"{url} {bound.name}={str(value)[:20]!r}: {failure[1]!r}"[:300]
                transaction.set_rollback(True)


def test_no_form_answers_a_wrong_value_with_a_server_error(office, story, signed_in, settings):
    settings.CACHES = {"default": {"BACKEND": "django.core.cache.backends.dummy.DummyCache"}}
    story().to_initial().ask().submit().propose().approve().draft_notice().issue_notice().ask("sales-data")
    agent = furnish(office, products.BRAKE_CLEANER, "Heptane").agent
    clients = [signed_in(each) for each in (office.inspector, office.chemist, office.supervisor, office.administrator)]
    errors, tried = [], set()
    for name, parameters in (each for each in routes() if ":" in each[0]):
        urls = list(addresses(name, parameters))
        for url in dict.fromkeys(urls[:1] + urls[-1:]):
            for client in [signed_in(agent), *clients]:
                client.raise_request_exception = False
                url += "?selected=1" * ("?" not in url)
                context = getattr(client.get(url), "context_data", None) or {}
                filterset = getattr(context.get("view"), "filterset", None)
                if form := context.get("form") or (filterset and filterset.form):
                    posts = hasattr(context["view"], "post")
                    errors += server_errors(client, url, form, client.post if posts else client.get)
                    tried.add(name)
                    break
    assert errors == [], "\n".join(errors)
    assert {"intake:register", "cases:list", "assays:enter", "portal:table", "enforcement:settle"} <= tried
