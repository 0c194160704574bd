"""Makes the agency known to each request."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from accounts.models import Agency

Handler = Callable[[HttpRequest], HttpResponse]


def agency_time_zone(get_response: Handler) -> Handler:
    """Pages show, and forms read, times in the agency's zone."""

    def middleware(request: HttpRequest) -> HttpResponse:
        # The health check must be able to answer while the database is down.
        if request.path == "/healthz":
            return get_response(request)
        agency = Agency.current()
        vars(request)["agency"] = agency
        with timezone.override(agency.zone):
            return get_response(request)

    return middleware


def agency_context(request: HttpRequest) -> dict[str, Agency | None]:
    return {"agency": getattr(request, "agency", None)}
