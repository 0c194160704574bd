"""What holds for every request."""

from collections.abc import Callable

from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.cache import add_never_cache_headers

from accounts.models import Agency, User

Handler = Callable[[HttpRequest], HttpResponse]
_WHILE_ADDING = ("/accounts/2fa/", "/accounts/logout/", "/accounts/reauthenticate/")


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


def agency_context(request: HttpRequest) -> dict[str, object]:
    # A template calls the function only if it asks.
    return {"agency": getattr(request, "agency", None), "is_set_up": User.objects.exists}


def staff_second_factor(get_response: Handler) -> Handler:
    """Staff who have no second factor can do nothing but add one."""

    def middleware(request: HttpRequest) -> HttpResponse:
        is_exempt = (
            not settings.STAFF_NEED_SECOND_FACTOR
            or request.path == "/healthz"
            or request.path.startswith(_WHILE_ADDING)
        )
        user = request.user
        if not is_exempt and isinstance(user, User) and not user.is_manufacturer and not is_mfa_enabled(user, ["totp"]):
            return redirect("mfa_activate_totp")
        return get_response(request)

    return middleware


def never_stored(get_response: Handler) -> Handler:
    """Pages and downloads can hold trade secrets, so no browser or proxy may keep them."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        add_never_cache_headers(response)
        return response

    return middleware
