from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from accounts.models import Company, User, today
from cases.models import Answer, ExtensionRequest, Remark
from formulations.drafts import PRODUCT_FACTS
from formulations.models import Draft, Submission
from formulations.reading.lines import lines_from_file
from formulations.submissions import CERTIFICATION
from pages.forms import GroupedForm, UploadField, UploadsField, fields_of, form_for
from rulebook.forms import ProductForm
from tables.errors import UnreadableFile

_LONGEST_PASTE = 1_000_000


class SourceForm(forms.Form):
    name: str
    file = UploadField(
        label="Upload a spreadsheet", required=False, help_text="CSV, TSV, XLSX, XLS or ODS, as you have it."
    )
    pasted = forms.CharField(
        label="Or paste its cells, with the header row",
        required=False,
        strip=False,
        max_length=_LONGEST_PASTE,
        widget=forms.Textarea({"rows": 6}),
    )

    def clean(self) -> None:
        file, pasted = self.cleaned_data.get("file"), self.cleaned_data.get("pasted", "")
        if self.has_error("file") or self.has_error("pasted"):
            return
        if bool(file) == bool(pasted.strip()):
            raise ValidationError({"file": "Either choose a file, or paste cells."})
        self.content, self.name = (file.read(), file.name) if file else (pasted.encode(), "")
        try:
            self.lines = lines_from_file(self.content)
        except UnreadableFile as error:
            self.add_error("file" if file else "pasted", str(error))


class CheckForm(SourceForm, ProductForm, GroupedForm):
    groups = {"Product": ["category", "form", "area", "made_on", *PRODUCT_FACTS], "Formulation": ["file", "pasted"]}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["made_on"] = today()
        self.fields |= fields_of(Draft, *PRODUCT_FACTS)


FactsForm = form_for(
    Draft,
    *PRODUCT_FACTS,
    documents=UploadsField(
        label="Add supporting documents", required=False, help_text="Such as a supplier’s data for an LVP-VOC."
    ),
)


class _Answering(forms.Form):
    """A company certifies its answer. Staff give the day on which a posted one arrived."""

    certifies = forms.BooleanField(label=CERTIFICATION)
    password = forms.CharField(label="Your password, as your signature", strip=False, widget=forms.PasswordInput)
    received_on = forms.DateField(label="The day that it arrived")

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        closing = {name: self.fields.pop(name) for name in _Answering.base_fields}
        self.fields |= {
            name: field for name, field in closing.items() if (name == "received_on") != user.is_manufacturer
        }


class SubmitForm(_Answering):
    claim = forms.ChoiceField(
        label="Claim of confidentiality",
        choices=Submission.Claim,
        widget=forms.RadioSelect,
        help_text="What is not validly claimed may be released to the public and to US EPA (17 CCR 91010).",
    )
    contact = forms.CharField(
        label="Contact for the claim",
        max_length=300,
        required=False,
        help_text="A name, with a phone number or email address.",
    )
    revision = forms.IntegerField(widget=forms.HiddenInput)


class AnswerForm(_Answering):
    text, is_confidential, contact = fields_of(Answer, "text", "is_confidential", "contact").values()
    text.required = True
    uploads = UploadsField(label="Files", required=False)
    field_order = ["text", "uploads"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "certifies" in self.fields:
            self.fields["certifies"].label = CERTIFICATION.replace("formulation", "answer")


class ColleagueForm(forms.Form):
    email = forms.EmailField(label="Your colleague’s email address", max_length=254)
    company = forms.ModelChoiceField(Company.objects.none(), label="To answer for", empty_label=None)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["company"].queryset = Company.objects.visible_to(user)  # type: ignore[attr-defined]


ExtensionForm = form_for(ExtensionRequest, "until", "reason")
RemarkForm = form_for(Remark, "text")
