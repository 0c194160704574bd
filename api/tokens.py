"""Tokens are issued, revoked and checked."""

import secrets
from datetime import timedelta

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from accounts.models import User
from api.models import Token
from records.audit import record
from records.canonical import sha256_of
from records.checks import saved
from records.transactions import action

MOST_DAYS = 365


@action
def issue_token(actor: User, *, name: str, days: int) -> str:
    """Returns the secret, which cannot be shown again."""
    if not 1 <= days <= MOST_DAYS:
        raise ValidationError({"days": f"Choose from 1 to {MOST_DAYS}."})
    secret = f"airdocket_{secrets.token_urlsafe(32)}"
    token = saved(
        Token(user=actor, name=name, sha256=sha256_of(secret), expires_at=timezone.now() + timedelta(days=days))
    )
    record(actor, "token.issued", token, f"Issued the API token “{token}”.", {"expires_at": token.expires_at})
    return secret


@action
def revoke_token(actor: User, token: Token) -> None:
    if token.user != actor:
        raise PermissionDenied("This is not your token.")
    Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now())
    record(actor, "token.revoked", token, f"Revoked the API token “{token}”.")


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() not in ("bearer", "token"):
            return None
        token = Token.objects.in_force().select_related("user").filter(sha256=sha256_of(secret.strip())).first()
        if token is None:
            raise AuthenticationFailed("This token is unknown, has expired or was revoked.")
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"
