"""Pages for people: their tokens, and the API's reference."""

from functools import cache
from typing import Any

from django import forms
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from drf_spectacular.generators import SchemaGenerator

from accounts.roles import CASE_STAFF, Role
from api.models import Token
from api.tokens import MOST_DAYS, issue_token, revoke_token
from pages.forms import form_for
from pages.views import ActionPage, Link


class Tokens(ActionPage):
    roles = (*CASE_STAFF, Role.MANUFACTURER)
    title = "API tokens"
    intro = "A token lets a script do whatever you may do, and see whatever you may see."
    template_name = "api/tokens.html"
    form_class: Any = form_for(
        Token,
        "name",
        days=forms.IntegerField(label="Days until it expires", initial=90, min_value=1, max_value=MOST_DAYS),
    )
    submit_label = "Make a token"

    def get_crumbs(self) -> list[Link]:
        return [Link.to("Your account", "account")]

    def get_buttons(self) -> list[Link | None]:
        return [Link.to("Read the API reference", "api-docs")]

    def tokens(self) -> Any:
        return Token.objects.visible_to(self.user).in_force()

    def perform(self, form: Any) -> str | HttpResponseBase:
        secret = issue_token(self.user, **form.cleaned_data)
        return self.render_to_response(self.get_context_data(form=self.form_class(), secret=secret))


class Revoke(ActionPage):
    roles = Tokens.roles
    title = submit_label = "Revoke the token"

    def get_crumbs(self) -> list[Link]:
        return [Link.to("API tokens", "tokens:list")]

    def facts(self) -> list[tuple[str, object]]:
        return [("Token", self.find(Token, "token_id"))]

    def perform(self, form: Any) -> str:
        revoke_token(self.user, self.find(Token, "token_id"))
        return reverse("tokens:list")


@login_not_required
def reference(request: HttpRequest) -> HttpResponse:
    return render(request, "api/reference.html", {"operations": _operations()})


@cache
def _operations() -> list[dict[str, Any]]:
    schema = SchemaGenerator().get_schema(public=True)

    def resolved(node: dict[str, Any]) -> dict[str, Any]:
        inner = next(iter(node.get("allOf", node.get("oneOf", []))), None)
        if "$ref" in node:
            return resolved(schema["components"]["schemas"][node["$ref"].rpartition("/")[2]])
        return resolved(inner) | {key: node[key] for key in node.keys() & {"description"}} if inner else node

    def fields(body: dict[str, Any]) -> list[tuple[str, str, bool, str]]:
        node = resolved(body.get("content", {}).get("application/json", {}).get("schema", {}))
        node = (
            resolved(node.get("items") or node.get("properties", {}).get("results", {}).get("items") or node)
            if "next" in node.get("properties", {}) or "items" in node
            else node
        )
        described = {name: resolved(each) for name, each in node.get("properties", {}).items()}
        return [
            (
                name,
                each.get("format") or each.get("type", "any"),
                name in node.get("required", ()),
                ", ".join(map(str, each.get("enum", ()))) or each.get("description", ""),
            )
            for name, each in described.items()
        ]

    return [
        {
            "id": operation["operationId"],
            "line": f"{method.upper()} {path}",
            "about": operation.get("description", ""),
            "filters": [each["name"] for each in operation.get("parameters", ()) if each["in"] == "query"],
            "takes": fields(operation.get("requestBody", {})),
            "gives": fields(next(iter(operation["responses"].values()))),
        }
        for path, methods in schema["paths"].items()
        for method, operation in methods.items()
    ]
