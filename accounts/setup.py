"""The way into a new installation."""

from django.conf import settings
from django.urls import reverse
from django.utils.crypto import salted_hmac

from accounts.models import User


def setup_token() -> str | None:
    """Known only to whoever can read the server's output, and void once anyone has an account."""
    if User.objects.exists():
        return None
    return salted_hmac("accounts.setup", "first administrator", algorithm="sha256").hexdigest()[:32]


def setup_address() -> str | None:
    token = setup_token()
    return settings.SITE_URL + reverse("setup", args=[token]) if token else None
