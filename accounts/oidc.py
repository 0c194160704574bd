from typing import Any

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.contrib import messages
from django.http import HttpRequest
from django.shortcuts import redirect

from accounts.models import User
from accounts.roles import STAFF


class StaffOnly(DefaultSocialAccountAdapter):
    """OpenID Connect signs in a member of staff whom an administrator has added, and creates nobody."""

    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        if sociallogin.is_existing:
            return
        verified = [address.email.lower() for address in sociallogin.email_addresses if address.verified]
        user = User.objects.with_role(*STAFF).filter(email__in=verified).first()
        if user is None:
            messages.error(request, "No member of staff has that verified email address. Ask the administrator.")
            raise ImmediateHttpResponse(redirect("account_login"))
        sociallogin.connect(request, user)
