from collections.abc import Callable
from functools import wraps
from typing import Any, cast

from drf_spectacular.utils import extend_schema
from rest_framework import decorators, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import User
from accounts.roles import CASE_STAFF, Role


class Records(viewsets.ReadOnlyModelViewSet[Any]):
    """`queryset` says what to fetch with each row. Which rows a user gets is up to `visible_to`."""

    roles: tuple[Role, ...] = CASE_STAFF
    lookup_value_regex = "[0-9]+"

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def get_queryset(self) -> Any:
        rows: Any = super().get_queryset()
        return rows.none() if getattr(self, "swagger_fake_view", False) else rows.visible_to(self.user)


def step(takes: Any, gives: Any, status: int = 200) -> Callable[[Callable[..., Any]], Any]:
    """A POST to one record. The method gets the record and the checked values, and returns what to show."""

    def decorate(method: Callable[..., Any]) -> Any:
        @extend_schema(request=takes, responses={status: gives}, filters=False)
        @decorators.action(["post"], detail=True, url_path=method.__name__.replace("_", "-"))
        @wraps(method)
        def post(self: Records, request: Request, pk: str) -> Response:
            subject, values = self.get_object(), checked(takes, request) if takes else {}
            return Response(gives(method(self, subject, **values), context={"request": request}).data, status)

        return post

    return decorate


def checked(serializer: Any, request: Request) -> dict[str, Any]:
    given = serializer(data=request.data)
    given.is_valid(raise_exception=True)
    return dict(given.validated_data)
