"""Limits on what a page lets one visitor, account or address do. Sign-in and the API have their own."""

from typing import Any

from django.http import HttpRequest
from rest_framework.throttling import SimpleRateThrottle

from records.canonical import sha256_of

RATES = {"entrance": "30/minute", "new link": "3/hour", "invitation": "20/hour", "signature": "10/minute"}


class _Limit(SimpleRateThrottle):
    def __init__(self, name: str, key: object) -> None:
        self.rate, self.name, self.subject = RATES[name], name, key
        super().__init__()

    def get_cache_key(self, request: Any, view: Any) -> str:
        return sha256_of(f"{self.name} {self.subject or self.get_ident(request)}")


def is_within_limit(name: str, *, request: HttpRequest | None = None, key: object = None) -> bool:
    """Counts one use, by `key` or else by the visitor's address."""
    return _Limit(name, key).allow_request(request, None)  # type: ignore[arg-type]
