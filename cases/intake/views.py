import io
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.core import signing
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponseBase
from django.urls import reverse

from accounts.models import Company, today
from accounts.roles import ENFORCERS
from cases.intake.actions import Label, register_sample
from cases.intake.trips import COLUMNS, read_trip, register_trip
from pages.forms import GroupedForm, UploadField, UploadsField, fields_of, is_id
from pages.views import ActionPage, Link, RoleView, attachment
from records.files import store_file
from records.models import StoredFile
from samples.forms import PURCHASE_FIELDS, product_fields, purchase_fields
from samples.models import Product, Sample
from tables.errors import UnreadableFile
from tables.writer import write_xlsx

_SUGGESTED_COMPANIES = 300
_LABEL_FACTS = ("upc", "other_categories", "dilution_water")


class RegistrationForm(GroupedForm):
    company_name = forms.CharField(
        label="Responsible party",
        max_length=200,
        help_text="The company named on the label. One that is known is reused.",
        widget=forms.TextInput({"list": "companies", "autocomplete": "off"}),
    )
    company_email = forms.EmailField(label="Its email address, if it is new", required=False, max_length=254)
    number = forms.CharField(
        label="Existing sample number", required=False, help_text="Leave it empty for a new number."
    )
    photographs = UploadsField(label="Label photographs", required=False)
    receipts = UploadsField(label="Receipt", required=False)
    is_distinct = forms.BooleanField(label="It is not the same. Register it as typed.", required=False)
    groups = {
        "Product": ["company_name", "is_distinct", "company_email", "name", "upc", "category", "form"],
        "Purchase": [*PURCHASE_FIELDS, "seal_number", "photographs", "receipts"],
        "Less often needed": ["other_categories", "dilution_water", "number"],
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= product_fields() | purchase_fields() | fields_of(Sample, "seal_number")
        self.is_distinct_field = self.fields.pop("is_distinct")

    def clean(self) -> None:
        if self.errors:
            return
        data = self.cleaned_data
        named = {name: data[name] for name in ("company_name", "company_email", "name", "category", "form")}
        self.label = Label(**named, facts={name: data[name] for name in _LABEL_FACTS})
        if warnings := self.label.likely_duplicates():
            self.fields["is_distinct"] = self.is_distinct_field
            if not self.data.get("is_distinct"):
                self.add_error("company_name", " ".join([*warnings, "Use the known name, or tick the box below."]))


class Register(ActionPage):
    roles = ENFORCERS
    title = "Register a sample"
    intro = "This opens a case, and puts the sample into your custody."
    template_name = "intake/register.html"
    form_class = RegistrationForm
    submit_label = "Register the sample"
    done_message = "The sample is registered, and its case is open."

    def get_crumbs(self) -> list[Link]:
        return [Link.to("Samples", "samples:list")]

    def companies(self) -> Any:
        return (
            Company.objects.visible_to(self.user)
            .current()
            .order_by("-pk")
            .values_list("name", flat=True)[:_SUGGESTED_COMPANIES]
        )

    def get_initial(self) -> dict[str, Any]:
        pk = self.request.GET.get("product", "")
        product = Product.objects.visible_to(self.user).filter(pk=pk).first() if is_id(pk) else None
        known = forms.model_to_dict(product) | {"company_name": product.company.name} if product else {}
        return known | {"purchased_on": today()}

    def perform(self, form: Any) -> str:
        data = form.cleaned_data
        files = {name: [store_file(self.user, each) for each in data[name]] for name in ("photographs", "receipts")}
        purchase = {name: data[name] for name in (*PURCHASE_FIELDS, "number", "seal_number")}
        return register_sample(self.user, form.label, **files, **purchase).get_absolute_url()


class TripForm(forms.Form):
    sheet = UploadField(label="Spreadsheet", help_text="One row for each sample.")
    uploads = UploadsField(
        label="Photographs and the receipt",
        required=False,
        help_text="Name each photograph in its row. A file that no row names is taken as the receipt.",
    )


class Trip(ActionPage):
    roles = ENFORCERS
    title = "Import a shopping trip"
    intro = "You will see a preview before anything is registered."
    form_class = TripForm
    submit_label = "Preview"

    def get_crumbs(self) -> list[Link]:
        return [Link.to("Samples", "samples:list")]

    def get_buttons(self) -> list[Link | None]:
        return [Link.to("Download the template", "intake:template")]

    def perform(self, form: Any) -> str:
        sheet = form.cleaned_data["sheet"]
        try:
            read_trip(sheet.read())
        except UnreadableFile as error:
            raise ValidationError({"sheet": str(error)}) from None
        stored = [store_file(self.user, each).pk for each in (sheet, *form.cleaned_data["uploads"])]
        # Signed for this user, so that the address cannot be turned on someone else's files.
        return reverse(
            "intake:trip-preview", query={"files": signing.dumps(stored, salt=f"trip {self.user.pk}", compress=True)}
        )


class TripPreview(Trip):
    title = "Check the shopping trip"
    intro = "Nothing is registered yet. All of the rows are registered together, or none is."
    template_name = "intake/trip.html"
    form_class: Any = forms.Form
    submit_label = "Register the samples"

    @cached_property
    def files(self) -> list[StoredFile]:
        try:
            ids = signing.loads(self.request.GET.get("files", ""), salt=f"trip {self.user.pk}")
        except signing.BadSignature:
            raise Http404 from None
        return list(StoredFile.objects.filter(pk__in=ids).order_by("pk"))

    def get_buttons(self) -> list[Link | None]:
        return []

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        try:
            rows, refusal = register_trip(self.user, self.files[0], self.files[1:], rehearse=True), ""
        except ValidationError as error:
            rows, refusal = [], " ".join(error.messages)
        return super().get_context_data(
            rows=rows, refusal=refusal, has_errors=any(row.errors for row in rows), **kwargs
        )

    def perform(self, form: Any) -> str:
        rows = register_trip(self.user, self.files[0], self.files[1:])
        if any(row.errors for row in rows):
            raise ValidationError("A row has an error, so nothing was registered.")
        messages.success(
            self.request, f"Samples registered: {len(rows)}. Tick them to print labels, or to release them."
        )
        return reverse("samples:list", query={"where": "held", "holder": self.user.pk})


class TripTemplate(RoleView):
    roles = ENFORCERS

    def get(self, request: HttpRequest) -> HttpResponseBase:
        out = io.BytesIO()
        write_xlsx(out, {"Samples": ([heading for heading, _ in COLUMNS.values()], [])})
        return attachment(out.getvalue(), "shopping-trip.xlsx")
