from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.middleware import Handler

# Room for a shopping trip's photographs. Each file has its own, lower limit.
MOST_MB = 250


def request_size(get_response: Handler) -> Handler:
    """Refuses a huge upload before a byte of it is written to disk."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH", "")
        if length.isdecimal() and int(length[:20]) > MOST_MB * 1024**2:
            return render(request, "413.html", {"most_mb": MOST_MB}, status=413)
        return get_response(request)

    return middleware
