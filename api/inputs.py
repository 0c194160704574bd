"""What the API takes. These check only shapes: the rules are in the actions, which pages call too."""

from typing import Any

from rest_framework import serializers

from accounts.models import User
from assays.models import Assay, Batch, Instrument
from calculations.models import Determination
from formulations.models import Submission
from rulebook.models import Area, AssayKind, Form, RequestKind, TestMethod
from samples.models import Seal


class Input(serializers.Serializer[Any]):
    """A misspelt key is refused, never dropped."""

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if unknown := [key for key in self.initial_data if key not in self.fields]:
            raise serializers.ValidationError(
                {ascii(key)[1:-1][:80]: ["There is no such field."] for key in unknown[:20]}
            )
        return attrs


class Row(serializers.PrimaryKeyRelatedField[Any]):
    def __init__(self, queryset: Any, **kwargs: Any) -> None:
        super().__init__(queryset=queryset, pk_field=serializers.IntegerField(), **kwargs)


class Code(serializers.SlugRelatedField[Any]):
    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(serializers.SlugField().run_validation(data))


def _optional_text(length: int = 5000) -> serializers.CharField:
    return serializers.CharField(max_length=length, allow_blank=True, required=False)


class Registration(Input):
    company = serializers.CharField(max_length=200, help_text="A known name is reused.")
    company_email = serializers.EmailField(max_length=254, required=False)
    product = serializers.CharField(max_length=200)
    upc = _optional_text(14)
    rule_set, category = serializers.SlugField(), serializers.SlugField()
    also_claimed = serializers.ListField(child=serializers.SlugField(), max_length=20, required=False)
    form = serializers.ChoiceField(Form.choices)
    dilution_water = serializers.DecimalField(20, 10, normalize_output=True, required=False)
    store = serializers.CharField(max_length=200)
    area = serializers.ChoiceField(Area.choices, required=False)
    purchased_on, made_on = serializers.DateField(), serializers.DateField(required=False)
    date_code, number, seal_number = _optional_text(40), _optional_text(30), _optional_text(40)


class Release(Input):
    receiver = Row(User.objects.all())
    seal_number, note = _optional_text(40), _optional_text()


class Acceptance(Input):
    seal_number = serializers.CharField(max_length=40, allow_blank=True, default="")
    seal = serializers.ChoiceField(Seal.choices)
    condition = serializers.CharField(max_length=500)


class NewAssay(Input):
    kind = serializers.ChoiceField(AssayKind.choices)
    readings = serializers.DictField(help_text='The bench sheet, such as {"percent": ["99.8", "99.9"]}.')
    test_method = Code("code", queryset=TestMethod.objects.all())
    instrument, batch = Row(Instrument.objects.all()), Row(Batch.objects.all(), required=False)
    performed_on = serializers.DateField()
    purpose = serializers.ChoiceField(Assay.Purpose.choices, required=False)
    note = _optional_text()


class Reason(Input):
    reason = _optional_text()


class NewRequest(Input):
    kind = serializers.ChoiceField(RequestKind.choices)
    email = serializers.EmailField(max_length=254, required=False)
    details = _optional_text(2000)
    posted_on = serializers.DateField(required=False, help_text="For a request that was served by post.")


class Posting(Input):
    posted_on = serializers.DateField()


class _Answering(Input):
    contact = serializers.CharField(max_length=300, allow_blank=True, default="")
    password = serializers.CharField(
        max_length=500, default="", trim_whitespace=False, help_text="A manufacturer's, which certifies the answer."
    )
    received_on = serializers.DateField(required=False, help_text="For staff who enter a posted answer.")


class NewFormulation(_Answering):
    formulation = serializers.DictField(
        help_text="`ingredients` as read_formulation prints them, and the product's facts."
    )
    claim = serializers.ChoiceField(Submission.Claim.choices)


class NewAnswer(_Answering):
    text = serializers.CharField(max_length=20000)
    is_confidential = serializers.BooleanField(default=False)


class FinalDetermination(Input):
    basis = serializers.ChoiceField(Determination.Basis.choices)
    note = _optional_text()


class Approval(Input):
    confirm_rules = serializers.BooleanField(
        default=False, help_text="You have checked its limits against the regulation."
    )
    note = _optional_text()
