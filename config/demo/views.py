"""Two pages that exist only in the demo."""

from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme

from accounts.models import User
from config.demo.accounts import ACCOUNTS, is_demo
from records.models import Message

_SHOWN = 40


@login_not_required
def sign_in(request: HttpRequest) -> HttpResponse:
    if (
        not is_demo(request)
        or request.method != "POST"
        or request.POST.get("email") not in [each.email for each in ACCOUNTS]
    ):
        raise Http404
    login(
        request,
        get_object_or_404(User, email=request.POST["email"], is_active=True),
        settings.AUTHENTICATION_BACKENDS[0],
    )
    target = request.POST.get("next", "")
    return redirect(target if target.startswith("/") and url_has_allowed_host_and_scheme(target, None) else "home")


@login_not_required
def mail(request: HttpRequest) -> HttpResponse:
    if not is_demo(request):
        raise Http404
    # The path alone, since the demo may now be on another port than when the mail was written.
    mails = [vars(each) | {"path": urlsplit(each.secret).path} for each in Message.objects.order_by("-pk")[:_SHOWN]]
    return render(request, "demo/mail.html", {"mails": mails})
