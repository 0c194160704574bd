from collections.abc import Sequence
from typing import Any

from django import forms

from accounts.models import User
from accounts.roles import CASE_STAFF
from pages.forms import LongTextField, UploadsField, fields_of, form_for
from rulebook.forms import CategoryField, OtherCategoriesField
from samples.custody import Receipt
from samples.labels import STOCKS
from samples.models import Product, Sample, SampleFile, Seal, StoragePlace

PURCHASE_FIELDS = ("store", "area", "purchased_on", "date_code", "made_on")


def product_fields() -> dict[str, Any]:
    return {
        **fields_of(Product, "name", "upc"),
        "category": CategoryField(),
        **fields_of(Product, "form"),
        "other_categories": OtherCategoriesField(),
        **fields_of(Product, "dilution_water"),
    }


def purchase_fields() -> dict[str, Any]:
    fields = fields_of(Sample, *PURCHASE_FIELDS)
    fields["date_code"].help_text = "A YYDDD code, such as 26015, gives the date of manufacture."
    fields["made_on"].help_text = "Leave both empty for a product without a date. Its purchase date then decides."
    return fields


def _mix_fields() -> dict[str, Any]:
    fields = fields_of(Sample, "mix_volume")
    fields["mix_volume"].required = True
    fields["mix_volume"].help_text = "0 leaves it out of the mix."
    return fields


ProductForm = form_for(Product, **product_fields(), reason=LongTextField())
PurchaseForm = form_for(Sample, **purchase_fields(), reason=LongTextField())
ChildSampleForm = form_for(
    Sample,
    kind=forms.ChoiceField(choices=Sample.Kind.choices[1:], widget=forms.RadioSelect),
    **fields_of(Sample, "seal_number", "mix_volume"),
)
MixForm = form_for(Sample, **_mix_fields(), reason=LongTextField())
AttachForm = form_for(SampleFile, "kind", uploads=UploadsField(label="Files"))


def _when() -> forms.Field:
    return forms.DateTimeField(label="When it happened", required=False, help_text="Leave it empty for now.")


class MoveForm(forms.Form):
    note = LongTextField(required=False)
    happened_at = _when()

    def __init__(self, *args: Any, samples: Sequence[Sample], user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)


class StoreForm(MoveForm):
    place = forms.ModelChoiceField(StoragePlace.objects.filter(retired=False), empty_label="Choose")
    field_order = ["place"]


class ReasonedMoveForm(MoveForm):
    note = happened_at = None  # type: ignore[assignment]
    reason = LongTextField(help_text="It becomes part of the record.")


class ReleaseForm(MoveForm):
    receiver = forms.ModelChoiceField(User.objects.none(), label="Release to", empty_label="Choose")

    def __init__(self, *args: Any, samples: Sequence[Sample], user: User, **kwargs: Any) -> None:
        super().__init__(*args, samples=samples, user=user, **kwargs)
        self.fields["receiver"].queryset = User.objects.with_role(*CASE_STAFF).exclude(pk=user.pk)  # type: ignore[attr-defined]
        for sample in samples:
            self.fields[f"seal_{sample.pk}"] = forms.CharField(
                label=f"Seal number of {sample}", max_length=40, required=False, initial=sample.seal_number
            )
        self.order_fields(["receiver", *(f"seal_{sample.pk}" for sample in samples)])


class AcceptForm(MoveForm):
    note = None  # type: ignore[assignment]

    def __init__(self, *args: Any, samples: Sequence[Sample], user: User, **kwargs: Any) -> None:
        super().__init__(*args, samples=samples, user=user, **kwargs)
        self.samples = samples
        when = self.fields.pop("happened_at")
        for sample in samples:
            self.fields |= {
                f"seal_number_{sample.pk}": forms.CharField(
                    label="Seal number", max_length=40, required=False, help_text="Read it from the seal itself."
                ),
                f"seal_{sample.pk}": forms.ChoiceField(label="Seal", choices=Seal, initial=Seal.INTACT),
                f"condition_{sample.pk}": forms.CharField(label="Condition", max_length=500, initial="Good"),
            }
        self.fields["happened_at"] = when

    def field_groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        groups = [(f"{each}: {each.product}", [self[name] for name in self._names(each)]) for each in self.samples]
        return [*groups, ("Time", [self["happened_at"]])]

    def clean(self) -> None:
        for number, seal, _ in map(self._names, self.samples):
            if self.cleaned_data.get(seal) != Seal.NONE and self.cleaned_data.get(number) == "":
                self.add_error(number, "Give the seal's number, or choose “No seal”.")

    def receipts(self) -> dict[Sample, Receipt]:
        return {each: Receipt(*(self.cleaned_data[name] for name in self._names(each))) for each in self.samples}

    def _names(self, sample: Sample) -> list[str]:
        return [f"{name}_{sample.pk}" for name in Receipt._fields]


class LabelsForm(MoveForm):
    note = happened_at = None  # type: ignore[assignment]
    stock = forms.ChoiceField(label="Print on", choices=STOCKS, widget=forms.RadioSelect, initial="sheet")


class CorrectionForm(forms.Form):
    seal_number = forms.CharField(max_length=40, required=False)
    seal = forms.ChoiceField(choices=[("", "Not recorded"), *Seal.choices], required=False)
    happened_at = forms.DateTimeField(label="When it happened")
    reason = LongTextField()
