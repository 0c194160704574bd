"""What the API gives."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from accounts.models import User, today
from assays.models import Assay, Instrument, Result
from calculations.determinations import judged_results, open_workings
from calculations.models import Determination
from cases.models import Answer, Case, DataRequest, Violation
from cases.requests.working import Deadline
from methods.measures import plain
from rulebook.models import Category, TestMethod
from samples.models import Product, Sample


class Figure(serializers.CharField):
    """All of a number's digits, never in exponent form."""

    def to_representation(self, value: Any) -> str:
        return plain(value)


def _text(source: str) -> serializers.CharField:
    return serializers.CharField(source=source, read_only=True)


class PersonSerializer(serializers.ModelSerializer[User]):
    roles = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = User
        fields = ["id", "name", "email", "roles"]


class InstrumentSerializer(serializers.ModelSerializer[Instrument]):
    class Meta:
        model = Instrument
        fields = ["id", "name", "retired"]


class TestMethodSerializer(serializers.ModelSerializer[TestMethod]):
    class Meta:
        model = TestMethod
        fields = ["code", "title", "assay_kinds", "is_alternative", "retired"]


class CategorySerializer(serializers.ModelSerializer[Category]):
    rule_set = _text("rule_set.code")

    class Meta:
        model = Category
        fields = ["rule_set", "code", "name", "method"]


class ProductSerializer(serializers.ModelSerializer[Product]):
    company, rule_set, category = (_text("company.name"), _text("category.rule_set.code"), _text("category.code"))
    upc = serializers.CharField(read_only=True)

    class Meta:
        model = Product
        fields = ["name", "upc", "company", "rule_set", "category", "form"]


class SampleSerializer(serializers.ModelSerializer[Sample]):
    number, whereabouts = serializers.CharField(), serializers.CharField()
    product = ProductSerializer()

    class Meta:
        model = Sample
        fields = [
            "id",
            "number",
            "kind",
            "parent",
            "product",
            "store",
            "area",
            "purchased_on",
            "made_on",
            "seal_number",
            "holder",
            "receiver",
            "whereabouts",
        ]


class ResultSerializer(serializers.ModelSerializer[Result]):
    value = Figure(allow_null=True)
    bin = serializers.IntegerField(allow_null=True)
    shown = _text("finding.shown")

    class Meta:
        model = Result
        fields = ["analyte", "cas", "bin", "value", "unit", "qualifier", "shown"]


class AssaySerializer(serializers.ModelSerializer[Assay]):
    test_method, status = _text("test_method.code"), serializers.CharField()
    readings = serializers.DictField()
    results = ResultSerializer(many=True)

    class Meta:
        model = Assay
        fields = [
            "id",
            "sample",
            "kind",
            "purpose",
            "test_method",
            "instrument",
            "analyst",
            "performed_on",
            "corrects",
            "status",
            "readings",
            "results",
        ]


class DeterminationSerializer(serializers.ModelSerializer[Determination]):
    value, limit = Figure(), Figure(allow_null=True)
    is_approved = serializers.BooleanField()
    results = serializers.SerializerMethodField()

    class Meta:
        model = Determination
        fields = [
            "id",
            "sample",
            "stage",
            "basis",
            "verdict",
            "measure",
            "value",
            "limit",
            "results",
            "made_at",
            "is_approved",
            "is_confidential",
            "sha256",
        ]

    def get_results(self, determination: Determination) -> dict[str, Any]:
        return {
            name: {key: each[key] for key in ("value", "unit", "limit", "verdict")}
            for name, each in judged_results(determination)
        }


class WorkedDeterminationSerializer(DeterminationSerializer):
    record = serializers.SerializerMethodField(
        help_text="Inputs, rulebook rows and steps. Null if you may not see them."
    )

    class Meta(DeterminationSerializer.Meta):
        fields = [*DeterminationSerializer.Meta.fields, "record"]

    @extend_schema_field(serializers.DictField(allow_null=True))
    def get_record(self, determination: Determination) -> dict[str, Any] | None:
        user = self.context["request"].user
        return determination.record if open_workings(user, determination) else None


class ViolationSerializer(serializers.ModelSerializer[Violation]):
    sue_by = serializers.DateField()

    class Meta:
        model = Violation
        fields = ["id", "kind", "state", "description", "excess_tons", "sue_by"]


class CaseSerializer(serializers.ModelSerializer[Case]):
    sample = SampleSerializer()
    violations = ViolationSerializer(many=True)

    class Meta:
        model = Case
        fields = [
            "id",
            "number",
            "state",
            "verdict",
            "assignee",
            "opened_on",
            "closed_on",
            "outcome",
            "determination",
            "proposal",
            "sample",
            "violations",
        ]


class DataRequestSerializer(serializers.ModelSerializer[DataRequest]):
    case_number, product, company = (_text("case.number"), _text("case.sample.product.name"), _text("company.name"))
    # Declared, since the model field's bounds differ between the databases, and the schema must not.
    working_days = serializers.IntegerField(allow_null=True)
    working_days_left = serializers.SerializerMethodField()

    class Meta:
        model = DataRequest
        fields = [
            "id",
            "case_number",
            "product",
            "company",
            "kind",
            "details",
            "state",
            "served_on",
            "due_on",
            "calendar",
            "working_days",
            "working_days_left",
            "is_known_served",
        ]

    def get_working_days_left(self, request: DataRequest) -> int | None:
        if not request.is_open:
            return None
        # One calendar and one "today" serve a whole list.
        context: Any = self.context
        request.days = context.get(request.calendar) or context.setdefault(request.calendar, request.days)
        deadline = Deadline.of(request, context.get("today") or context.setdefault("today", today()))
        return deadline.days_left if deadline else None


class AnswerSerializer(serializers.ModelSerializer[Answer]):
    version = serializers.IntegerField(source="submission.version", allow_null=True)
    sha256 = serializers.CharField(source="submission.sha256", allow_null=True)

    class Meta:
        model = Answer
        fields = ["id", "request", "received_on", "is_late", "version", "sha256"]
