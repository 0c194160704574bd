from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from accounts.companies import add_company
from accounts.models import Company, User, today
from cases.closing import CASE_HOLD
from cases.models import Case
from records.audit import record
from records.models import StoredFile
from records.numbering import next_number
from records.transactions import action
from rulebook.models import Category
from samples.holds import place_hold
from samples.models import Product, SampleFile
from samples.registration import add_product, add_sample, attach_files


@dataclass
class Label:
    """A product as its label describes it. The company and the product are reused where they are known."""

    company_name: str
    name: str
    category: Category
    form: str
    company_email: str = ""
    company_address: str = ""
    facts: dict[str, Any] = field(default_factory=dict)

    def known_company(self) -> Company | None:
        named = Company.objects.filter(name=self.company_name).order_by("pk").first()
        return named and (named.merged_into or named)

    def known_product(self) -> Product | None:
        same = Product.objects.filter(
            company=self.known_company(), name=self.name, category=self.category, form=self.form
        )
        given = {name: value for name, value in self.facts.items() if value and name != "other_categories"}
        others = set(self.facts.get("other_categories") or ()) - {self.category}
        matching = same.filter(**given).order_by("pk")
        return next((each for each in matching if not others or others == set(each.other_categories.all())), None)

    def likely_duplicates(self) -> list[str]:
        """Warnings about what is about to be added."""
        company = self.known_company()
        alike = [] if company else list(Company.objects.named_like(self.company_name)[:3])
        warnings = [f"“{self.company_name}” looks like the company “{each}”." for each in alike]
        if not self.known_product():
            products = Product.objects.like(company, self.name, self.facts.get("upc", "")).select_related(
                "company", "category"
            )
            warnings += [
                f"“{self.name}” looks like the product “{each}” of {each.company} ({each.category}, {each.form})."
                for each in products[:3]
            ]
        return warnings


@action
def register_sample(
    actor: User,
    product: Product | Label,
    *,
    photographs: Sequence[StoredFile] = (),
    receipts: Sequence[StoredFile] = (),
    **purchase: Any,
) -> Case:
    """Registers a purchased sample, opens its case and places its hold."""
    if isinstance(product, Label):
        product = product.known_product() or _add_product(actor, product)
    sample = add_sample(actor, product, **purchase)
    attach_files(actor, sample, SampleFile.Kind.PHOTOGRAPH, photographs)
    attach_files(actor, sample, SampleFile.Kind.RECEIPT, receipts)
    number = next_number(f"C-{today().year}", Case.objects.all())
    case = Case.objects.create(number=number, sample=sample, product=product, assignee=actor, opened_on=today())
    record(actor, "case.opened", case, f"Opened case {case}.")
    place_hold(actor, sample, reason=CASE_HOLD, is_for_case=True)
    return case


def _add_product(actor: User, label: Label) -> Product:
    company = label.known_company() or add_company(
        actor, name=label.company_name, address=label.company_address, email=label.company_email
    )
    return add_product(actor, company=company, name=label.name, category=label.category, form=label.form, **label.facts)
