"""The main menu. Each person sees the sections that their roles open."""

from functools import cache
from typing import Any

from django.http import HttpRequest

from accounts.models import User
from accounts.roles import CASE_STAFF, Role
from pages.views import Link

SECTIONS = {
    "dashboards:dashboard": "Dashboard",
    "dashboards:queue": "My work",
    "cases:list": "Cases",
    "samples:list": "Samples",
    "assays:work-list": "Laboratory",
    "requests:list": "Requests",
    "enforcement:list": "Enforcement",
    "companies:list": "Companies",
    "calculations:calculator": "Calculator",
    "rulebook:index": "Rulebook",
    "administration:index": "Administration",
    "portal:home": "Requests",
    "portal:letters": "Letters",
    "portal:check": "Check a product",
    "portal:colleagues": "Colleagues",
}


def navigation(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    if user is None or not user.is_authenticated:
        return {}
    menu = _menu_for(tuple(user.roles))
    current = max((link.url for link in menu if request.path.startswith(link.url)), key=len, default="")
    return {"menu": menu, "current_section": current, "may_search": user.has_role(*CASE_STAFF)}


@cache
def _menu_for(roles: tuple[Role, ...]) -> list[Link]:
    holder = User(**{f"is_{role}": True for role in roles})
    return [link for name, label in SECTIONS.items() if (link := Link.to(label, name)).is_open_to(holder)]
