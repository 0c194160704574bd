"""The calculator page."""

from functools import cached_property, partial
from typing import Any

from django.http import Http404, HttpRequest

from accounts.roles import CASE_STAFF
from methods.calculator import METHODS, calculate
from methods.entry import Entry
from methods.refusal import Refusal
from pages.sheets import SheetForm
from pages.views import ActionPage, Link, Page
from rulebook.forms import ProductForm
from rulebook.lookup import cas_of
from rulebook.snapshot import current_rulebook


class Methods(Page):
    roles = CASE_STAFF
    title = "Calculator"
    intro = "The same arithmetic as in a case. Nothing is stored."
    template_name = "pages/choices.html"

    def links(self) -> list[Link]:
        return [Link.to(method.title, "calculations:calculate", code) for code, method in METHODS.items()]


class CalculatorForm(SheetForm, ProductForm):
    def __init__(self, *args: Any, model: type[Entry], **kwargs: Any) -> None:
        self.rulebook = current_rulebook()
        resolve = partial(cas_of, rulebook=self.rulebook)
        super().__init__(*args, model=model, resolve=resolve, without=("method", "product"), **kwargs)
        for name in self.own_fields:
            self.fields[name].required = False
            if not model.measures:
                del self.fields[name]


class Calculator(ActionPage):
    roles = CASE_STAFF
    template_name = "calculations/calculator.html"
    form_class = CalculatorForm

    @cached_property
    def method(self) -> type[Entry]:
        if self.kwargs["method"] not in METHODS:
            raise Http404
        return METHODS[self.kwargs["method"]]

    def get_title(self) -> str:
        return self.method.title

    def get_crumbs(self) -> list[Link]:
        return [Link.to("Calculator", "calculations:calculator")]

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"model": self.method}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        form, answer = self.get_form(), None
        if form.is_valid() and "more" not in request.POST:
            product = {"product": form.product().as_json()} if form.cleaned_data.get("category") else {}
            try:
                answer = calculate({"method": self.method.code, **product, **form.values()}, form.rulebook).as_json()
            except Refusal as refusal:
                form.show(Refusal(refusal.key.removeprefix("product."), refusal.cause))
        return self.render_to_response(self.get_context_data(form=form, answer=answer))
