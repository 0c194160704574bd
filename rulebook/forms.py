from collections.abc import Iterable
from itertools import groupby
from typing import Any

from django import forms
from django.db.models import JSONField
from django.forms.models import ModelChoiceIterator

from methods.rules import Product
from pages.forms import LongTextField, RowsField, fields_of
from rulebook.catalog import Table
from rulebook.models import Area, Category, Form


class _ByRuleSet(ModelChoiceIterator):
    def __iter__(self) -> Any:
        if self.field.empty_label is not None:
            yield "", self.field.empty_label
        for rule_set, categories in groupby(self.queryset.select_related("rule_set"), lambda each: each.rule_set):
            yield rule_set.name, [self.choice(each) for each in categories]


class CategoryField(forms.ModelChoiceField):
    iterator = _ByRuleSet

    def __init__(self, empty_label: str = "Choose", **kwargs: Any) -> None:
        super().__init__(Category.objects.all(), empty_label=empty_label, **kwargs)


class OtherCategoriesField(RowsField):
    iterator = _ByRuleSet

    def __init__(self) -> None:
        label, hint = (
            "Other categories that the label claims",
            "The lowest limit applies. Hold Ctrl to choose several.",
        )
        super().__init__(Category.objects.all(), label=label, help_text=hint, required=False)


class ProductForm(forms.Form):
    """All that decides which rules a product is held to."""

    category = CategoryField()
    form = forms.ChoiceField(choices=Form)
    area = forms.ChoiceField(label="Where it is sold", choices=Area)
    made_on = forms.DateField(label="Date of manufacture")
    purchased_on = forms.DateField(label="Purchase date", required=False, help_text="For the sell-through period.")
    also_claimed = OtherCategoriesField()

    def product(self) -> Product:
        data = self.cleaned_data
        return Product(
            rule_set=data["category"].rule_set.code,
            category=data["category"].code,
            also_claimed=tuple(each.code for each in data.get("also_claimed", ())),
            **{name: data.get(name) for name in ("form", "area", "made_on", "purchased_on")},  # type: ignore[arg-type]
        )


class LinesField(forms.CharField):
    widget = forms.Textarea({"rows": 4})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return [line.strip() for line in super().clean(value).splitlines() if line.strip()]


def row_form(table: Table, names: Iterable[str], *, with_reason: bool = False) -> type[forms.Form]:
    """A form for these columns of a table."""
    fields = fields_of(table.model, *names)
    for name, field in fields.items():
        common = {"label": field.label, "help_text": field.help_text, "required": field.required}
        is_list = isinstance(table.field(name), JSONField)
        if name == "category":
            fields[name] = CategoryField("Every category", **common)
        elif is_list and table.choices(name):
            fields[name] = forms.MultipleChoiceField(
                choices=table.choices(name), widget=forms.CheckboxSelectMultiple, **common
            )
        elif is_list:
            fields[name] = LinesField(max_length=5000, **common)
        elif table.choices(name) and not isinstance(field, forms.ChoiceField):
            fields[name] = forms.ChoiceField(choices=table.choices(name), **common)
    return type("RowForm", (forms.Form,), fields | ({"reason": LongTextField()} if with_reason else {}))
