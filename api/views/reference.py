"""The calculator, and the lists that other calls choose from."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.models import User
from accounts.roles import CASE_STAFF, EVERYONE
from api import records
from assays.models import Instrument
from methods.calculator import answer_each, calculate
from methods.refusal import Refusal
from rulebook.models import Category, TestMethod
from rulebook.snapshot import current_rulebook

MOST_ENTRIES = 10_000
_ONE_OR_MANY = {"oneOf": [{"type": "object"}, {"type": "array", "items": {"type": "object"}}]}


class Calculate(APIView):
    roles = EVERYONE

    @extend_schema(request={"application/json": _ONE_OR_MANY}, responses={200: _ONE_OR_MANY})
    def post(self, request: Request) -> Response:
        """Runs a method on one entry, or on a list of them, and stores nothing.

        In a list, a refused entry becomes `{"error": …}`.
        """
        entries: Any = request.data
        if not isinstance(entries, list):
            return Response(calculate(entries, current_rulebook()).as_json())
        if len(entries) > MOST_ENTRIES:
            raise Refusal("", f"A list can have {MOST_ENTRIES:,} entries at most.")
        return Response(answer_each(entries, current_rulebook()))


class _Choices(mixins.ListModelMixin, viewsets.GenericViewSet[Any]):
    roles = CASE_STAFF
    pagination_class = None


class People(_Choices):
    """The staff who work on cases."""

    queryset = User.objects.with_role(*CASE_STAFF)
    serializer_class = records.PersonSerializer


class Instruments(_Choices):
    """The laboratory's instruments."""

    queryset = Instrument.objects.all()
    serializer_class = records.InstrumentSerializer


class TestMethods(_Choices):
    """The test methods that a result can name."""

    queryset = TestMethod.objects.all()
    serializer_class = records.TestMethodSerializer


class Categories(_Choices):
    """The rulebook's categories."""

    queryset = Category.objects.select_related("rule_set")
    serializer_class = records.CategorySerializer
