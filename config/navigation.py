"""The main menu: who sees which part."""

from contextlib import suppress
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import NoReverseMatch, reverse

from accounts.roles import CASE_STAFF, STAFF, Role


class Section(NamedTuple):
    label: str
    url_name: str
    roles: tuple[Role, ...]


SECTIONS = [
    Section("My work", "dashboards:queue", CASE_STAFF),
    Section("Dashboard", "dashboards:dashboard", (Role.SUPERVISOR,)),
    Section("Cases", "cases:list", CASE_STAFF),
    Section("Samples", "samples:list", CASE_STAFF),
    Section("Laboratory", "assays:work-list", (Role.CHEMIST, Role.SUPERVISOR)),
    Section("Requests", "requests:list", (Role.INSPECTOR, Role.SUPERVISOR)),
    Section("Enforcement", "enforcement:list", (Role.INSPECTOR, Role.SUPERVISOR)),
    Section("Companies", "administration:companies", STAFF),
    Section("Calculator", "calculations:calculator", CASE_STAFF),
    Section("Rulebook", "rulebook:index", STAFF),
    Section("Administration", "administration:index", (Role.ADMINISTRATOR, Role.SUPERVISOR)),
    Section("Requests", "portal:home", (Role.MANUFACTURER,)),
    Section("Letters", "portal:letters", (Role.MANUFACTURER,)),
    Section("Check a product", "portal:check", (Role.MANUFACTURER,)),
    Section("Colleagues", "portal:colleagues", (Role.MANUFACTURER,)),
]


def navigation(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    if user is None or not user.is_authenticated:
        return {}
    menu = []
    for section in SECTIONS:
        with suppress(NoReverseMatch):
            if user.has_role(*section.roles):
                menu.append((section.label, reverse(section.url_name)))
    current = max((url for _, url in menu if request.path.startswith(url)), key=len, default="")
    return {"menu": menu, "current_section": current, "may_search": user.has_role(*CASE_STAFF)}
