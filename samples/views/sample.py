"""One sample's page, and the actions on it alone."""

from functools import cached_property
from typing import Any

from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect

from accounts.roles import CASE_STAFF, ENFORCERS, Role, Roles
from pages.forms import ReasonForm
from pages.views import ActionPage, Link, Page, RoleView, attachment
from records.files import download, store_file
from samples import forms
from samples.chain import custody_concerns, custody_report, entries_of
from samples.custody import correct_entry
from samples.holds import lift_hold, place_hold, standing_holds
from samples.models import CustodyEntry, Hold, Sample, SampleFile
from samples.registration import add_child_sample, attach_files, correct_mix, correct_product, correct_purchase


class OfSample(Page):
    roles: Roles = CASE_STAFF

    @cached_property
    def sample(self) -> Sample:
        return self.find(Sample, "sample_id")

    def get_crumbs(self) -> list[Link]:
        return [Link.to("Samples", "samples:list"), Link.of(self.sample)]

    def custody_moves(self) -> list[Link]:
        """What this user can do with the sample now, the most likely first."""
        sample, user = self.sample, self.user
        if sample.receiver:
            moves = {"accept": "Accept it"} if sample.receiver == user else {}
            moves |= {"recall": "Call off the hand-over"} if user in (sample.holder, sample.receiver) else {}
        elif sample.holder == user:
            moves = {"release": "Release it", "store": "Put it into storage", "dispose": "Dispose of it"}
        else:
            moves = {"retrieve": "Take it out of storage"} if sample.place else {}
        return [Link.to(label, f"samples:{name}", selected=sample.pk) for name, label in moves.items()]


class SamplePage(OfSample):
    template_name = "samples/sample.html"

    def get_title(self) -> str:
        return f"Sample {self.sample}"

    def get_crumbs(self) -> list[Link]:
        return super().get_crumbs()[:1]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        sample = self.sample
        return super().get_context_data(
            sample=sample,
            entries=entries_of(sample).filter(sample=sample),
            concerns=custody_concerns(sample),
            holds=standing_holds(sample),
            family=Sample.objects.family_of(sample).exclude(pk=sample.pk).select_related("holder", "receiver", "place"),
            files=sample.files.select_related("file"),
        )


class Scan(OfSample):
    """What a label's QR code opens: the sample's next action."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        sample = self.sample
        if sample.holder == self.user and not sample.receiver and self.user.is_chemist and sample.root.in_testing:
            return redirect("assays:sample", sample.pk)
        moves = self.custody_moves()
        return redirect(moves[0].url if moves and sample.receiver in (None, self.user) else sample)


class CustodyReport(OfSample):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return attachment(custody_report(self.sample), f"custody-{self.sample.root}.pdf")


class SampleFileDownload(RoleView):
    roles = CASE_STAFF

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return download(self.find(SampleFile, "sample_file_id").file)


class AddChild(OfSample, ActionPage):
    title = "Add a child sample"
    intro = "An aliquot or a propellant bag is tested as the product. A part or an ingredient is tested by itself."
    form_class = forms.ChildSampleForm
    submit_label = "Add the sample"

    def perform(self, form: Any) -> str:
        return add_child_sample(self.user, self.sample, **form.cleaned_data).get_absolute_url()


class CorrectMix(OfSample, ActionPage):
    title = "Correct its share in the mix"
    intro = "A determination that it bears on is marked as outdated."
    form_class = forms.MixForm
    done_message = "The share is corrected. The old value stays on the timeline."

    def get_initial(self) -> dict[str, Any]:
        return {"mix_volume": self.sample.mix_volume}

    def perform(self, form: Any) -> str:
        correct_mix(self.user, self.sample, **form.cleaned_data)
        return self.sample.get_absolute_url()


class Attach(OfSample, ActionPage):
    title = "Attach photographs or a receipt"
    form_class = forms.AttachForm
    submit_label = "Attach"

    def perform(self, form: Any) -> str:
        files = [store_file(self.user, each) for each in form.cleaned_data["uploads"]]
        attach_files(self.user, self.sample, form.cleaned_data["kind"], files)
        return self.sample.get_absolute_url()


class CorrectPurchase(OfSample, ActionPage):
    roles = ENFORCERS
    title = "Correct the purchase"
    form_class = forms.PurchaseForm
    done_message = "The purchase is corrected. The old values stay on the timeline."

    def get_subject(self) -> Sample:
        return self.sample.root

    def get_initial(self) -> dict[str, Any]:
        return model_to_dict(self.sample, forms.PURCHASE_FIELDS)

    def perform(self, form: Any) -> str:
        correct_purchase(self.user, self.sample, **form.cleaned_data)
        return self.sample.get_absolute_url()


class CorrectProduct(OfSample, ActionPage):
    roles = ENFORCERS
    title = "Correct the product"
    intro = "This changes every sample of the product. A determination that it bears on is marked as outdated."
    form_class = forms.ProductForm
    done_message = "The product is corrected. The old values stay on the timeline."

    def get_subject(self) -> Any:
        return self.sample.product

    def get_initial(self) -> dict[str, Any]:
        return model_to_dict(self.sample.product)

    def perform(self, form: Any) -> str:
        correct_product(self.user, self.sample.product, **form.cleaned_data)
        return self.sample.get_absolute_url()


class PlaceHold(OfSample, ActionPage):
    title = "Place a hold"
    intro = "The sample and its children cannot be disposed of until a supervisor lifts it."
    form_class = ReasonForm
    submit_label = "Place the hold"

    def perform(self, form: Any) -> str:
        place_hold(self.user, self.sample, **form.cleaned_data)
        return self.sample.get_absolute_url()


class LiftHold(OfSample, ActionPage):
    roles = (Role.SUPERVISOR,)
    title = submit_label = "Lift the hold"
    form_class = ReasonForm

    @cached_property
    def sample(self) -> Sample:
        return self.find(Hold, "hold_id").sample

    def perform(self, form: Any) -> str:
        lift_hold(self.user, self.find(Hold, "hold_id"), **form.cleaned_data)
        return self.sample.get_absolute_url()


class CorrectEntry(OfSample, ActionPage):
    title = "Correct a custody entry"
    intro = "The correction is a new entry. The wrong one stays in the chain."
    form_class = forms.CorrectionForm

    @cached_property
    def entry(self) -> CustodyEntry:
        return self.find(CustodyEntry, "entry_id")

    @cached_property
    def sample(self) -> Sample:
        return self.entry.sample

    def facts(self) -> list[tuple[str, object]]:
        return [("Entry", self.entry)]

    def get_initial(self) -> dict[str, Any]:
        return model_to_dict(self.entry)

    def perform(self, form: Any) -> str:
        correct_entry(self.user, self.entry, **form.cleaned_data)
        return self.sample.get_absolute_url()
