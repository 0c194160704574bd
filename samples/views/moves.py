"""Custody pages. Each takes the samples that were ticked in the list, or the one that was scanned."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from accounts.roles import CASE_STAFF
from pages.views import ActionPage, Link, attachment
from samples import custody, forms
from samples.labels import labels_pdf
from samples.models import Sample


class MovePage(ActionPage):
    roles = CASE_STAFF
    form_class: Any = forms.MoveForm

    @cached_property
    def samples(self) -> list[Sample]:
        return self.selected(
            Sample.objects.visible_to(self.user).select_related("product__company", "holder", "receiver", "place")
        )

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not self.samples:
            messages.warning(request, "Tick the samples first.")
            return redirect("samples:list")
        return super().get(request, *args, **kwargs)

    def get_crumbs(self) -> list[Link]:
        return [Link.to("Samples", "samples:list"), *map(Link.of, self.samples if len(self.samples) == 1 else ())]

    def facts(self) -> list[tuple[str, object]]:
        return [(each.number, f"{each.product}. {each.whereabouts}.") for each in self.samples]

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"samples": self.samples, "user": self.user}

    def perform(self, form: Any) -> str | HttpResponseBase:
        self.move(form)
        return self.get_crumbs()[-1].url

    def move(self, form: Any) -> None:
        raise NotImplementedError


class Release(MovePage):
    title = "Release samples"
    intro = "They are in transit until the receiver accepts them."
    form_class = forms.ReleaseForm
    submit_label = "Release"
    done_message = "Released. The receiver must now accept."

    def move(self, form: Any) -> None:
        seals = {each.pk: form.cleaned_data.pop(f"seal_{each.pk}") for each in self.samples}
        custody.release_samples(self.user, self.samples, seal_numbers=seals, **form.cleaned_data)


class Accept(MovePage):
    title = "Accept samples"
    form_class = forms.AcceptForm
    submit_label = "Accept"
    done_message = "Accepted into your custody."

    def perform(self, form: Any) -> str:
        custody.accept_samples(self.user, form.receipts(), happened_at=form.cleaned_data["happened_at"])
        if self.user.is_chemist and len(self.samples) == 1:
            return reverse("assays:sample", args=[self.samples[0].pk])
        return self.get_crumbs()[-1].url


class Recall(MovePage):
    title = submit_label = "Call off the hand-over"
    form_class = forms.ReasonedMoveForm
    done_message = "The hand-over is called off."

    def move(self, form: Any) -> None:
        custody.recall_samples(self.user, self.samples, **form.cleaned_data)


class Store(MovePage):
    title = "Put samples into storage"
    form_class = forms.StoreForm
    submit_label = "Store"
    done_message = "Stored."

    def move(self, form: Any) -> None:
        custody.store_samples(self.user, self.samples, **form.cleaned_data)


class Retrieve(MovePage):
    title = "Take samples out of storage"
    submit_label = "Take out"
    done_message = "Taken into your custody."

    def move(self, form: Any) -> None:
        custody.retrieve_samples(self.user, self.samples, **form.cleaned_data)


class Dispose(MovePage):
    title = "Dispose of samples"
    intro = "This ends the chain of custody. It is refused while a case is open or a hold stands."
    form_class = forms.ReasonedMoveForm
    submit_label = "Record the disposal"
    done_message = "The disposal is recorded."

    def move(self, form: Any) -> None:
        custody.dispose_of_samples(self.user, self.samples, **form.cleaned_data)


class Labels(MovePage):
    title = "Print labels"
    intro = "Print at full size. Scanning a label opens the sample at its next action."
    form_class = forms.LabelsForm
    submit_label = "Download the labels"

    def perform(self, form: Any) -> HttpResponseBase:
        return attachment(labels_pdf(self.samples, form.cleaned_data["stock"]), "labels.pdf")
