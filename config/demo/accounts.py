"""The demo's people. They are fictional, and their password is public."""

from typing import Any, NamedTuple

from django.conf import settings
from django.http import HttpRequest

from accounts.roles import Role

PASSWORD = "fictional-agency"


class Account(NamedTuple):
    role: Role
    label: str
    name: str
    email: str
    suggestion: str


ACCOUNTS = [
    Account(
        Role.INSPECTOR,
        "Inspector",
        "Ines Ortega",
        "inspector@agency.example",
        "Register a can of brake cleaner, or serve a request for formulation data.",
    ),
    Account(
        Role.CHEMIST, "Chemist", "Chen Wu", "chemist@agency.example", "Accept a sample, and fill in its bench sheets."
    ),
    Account(
        Role.CHEMIST,
        "Second chemist",
        "Priya Nair",
        "chemist2@agency.example",
        "Verify the first chemist’s results, and make a determination.",
    ),
    Account(
        Role.SUPERVISOR,
        "Supervisor",
        "Sam Okafor",
        "supervisor@agency.example",
        "See what needs attention, and approve a final determination.",
    ),
    Account(
        Role.MANUFACTURER,
        "Manufacturer",
        "Morgan Reyes",
        "manufacturer@brightline.example",
        "Answer a request with a spreadsheet that you have at hand.",
    ),
    Account(
        Role.ADMINISTRATOR,
        "Administrator",
        "Ada Lindgren",
        "administrator@agency.example",
        "Add a closure day, and see which deadlines move.",
    ),
]


def is_demo(request: HttpRequest) -> bool:
    """Both the command and the data must say so."""
    agency = getattr(request, "agency", None)
    return bool(settings.IS_DEMO and agency and agency.is_demo)


def demo_context(request: HttpRequest) -> dict[str, Any]:
    return {"demo_accounts": ACCOUNTS} if is_demo(request) else {}
