"""How forms look, and how they show what an action refused."""

from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError
from django.core.files import File
from django.db.models import Model
from django.forms.boundfield import BoundField
from django.forms.renderers import TemplatesSetting

from records.files import validate_upload_size


class FormRenderer(TemplatesSetting):
    form_template_name = "pages/form.html"
    field_template_name = "pages/field.html"


class GroupedForm(forms.Form):
    """A long form in titled parts."""

    groups: ClassVar[dict[str, list[str]]]

    def field_groups(self) -> list[tuple[str, list[BoundField]]]:
        return [
            (legend, fields)
            for legend, names in self.groups.items()
            if (fields := [self[name] for name in names if name in self.fields])
        ]


def fields_of(model: type[Model], *names: str) -> dict[str, Any]:
    """A model's own labels, help and limits, for a form that hands its values to an action."""
    fields = forms.fields_for_model(model, names)
    for field in fields.values():
        if isinstance(field.widget, forms.Textarea):
            field.widget.attrs["rows"] = 4
    return fields


def form_for(model: type[Model], *names: str, **more: forms.Field) -> type[forms.Form]:
    return type(f"{model.__name__}Form", (forms.Form,), fields_of(model, *names) | more)


def is_id(text: str) -> bool:
    """Whether a database can look it up as a row's id."""
    return text.isascii() and text.isdecimal() and len(text) < 18


class RowsField(forms.ModelMultipleChoiceField):
    """Django's own lets an id that overflows SQLite's integers through to the query."""

    def clean(self, value: Any) -> Any:
        if not all(is_id(str(each)) for each in value or ()):
            raise ValidationError("Choose from the list.", code="invalid_choice")
        return super().clean(value)


class LongTextField(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 4})

    def __init__(self, *, max_length: int = 5000, **kwargs: Any) -> None:
        super().__init__(max_length=max_length, **kwargs)


class ReasonForm(forms.Form):
    reason = LongTextField(help_text="It becomes part of the record.")


class UploadField(forms.FileField):
    default_validators = [validate_upload_size]


class ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class UploadsField(UploadField):
    """Several files at once. Cleans to a list."""

    widget = ManyFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[File]:
        clean_one = super().clean
        return [file for upload in data or [None] if (file := clean_one(upload, initial))]


def show_refusal(form: forms.BaseForm, error: Exception) -> None:
    """Puts each message at the field that it names, or above the form if there is no such field."""
    if isinstance(error, ValidationError) and hasattr(error, "error_dict"):
        for field, texts in error.message_dict.items():
            form.add_error(field if field in form.fields else None, ValidationError(texts))
    else:
        form.add_error(None, error if isinstance(error, ValidationError) else str(error))
