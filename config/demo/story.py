"""One case, step by step. Each step calls the actions that its people would, and returns the story."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from typing import Any, Self

from accounts.models import User, today
from assays.models import Assay
from assays.recording import Run, record_assay, verify_assays
from calculations.models import Determination
from cases import closing
from cases.determinations import actions
from cases.enforcement import notices, outcomes, violations
from cases.intake.actions import Label, register_sample
from cases.models import Case, DataRequest, Notice
from cases.requests import answers, service
from config.demo.office import Office, address_of
from config.demo.products import Specimen
from formulations.drafts import edit_draft, fill_draft, open_draft
from formulations.submissions import Claim
from rulebook.lookup import category_coded
from rulebook.models import TestMethod
from samples import custody
from samples.models import Sample, Seal

TEST_METHODS = {
    "total-volatiles": "astm-d2369",
    "water": "astm-d4017",
    "ammonium": "epa-300-7",
    "compounds": "epa-8260b",
    "propellant": "astm-d3074",
    "density": "astm-d1475",
    "use-weight": "carb-310-per-use",
    "volume-solids": "astm-d2697",
    "method-31": "baaqmd-31",
    "distillation": "astm-d86",
    "vapor-pressure": "astm-d2879",
    "coating-property": "astm-d523",
}


class Story:
    case_id: int

    def __init__(self, office: Office, specimen: Specimen) -> None:
        self.office, self.specimen = office, specimen

    @property
    def case(self) -> Case:
        return Case.objects.get(pk=self.case_id)

    @property
    def sample(self) -> Sample:
        return self.case.sample

    @property
    def request(self) -> DataRequest:
        return self.case.requests.latest("pk")

    @property
    def determination(self) -> Determination:
        return self.sample.determinations.latest("pk")

    @property
    def notice(self) -> Notice:
        return Notice.objects.filter(violations__case=self.case_id).latest("pk")

    @property
    def agent(self) -> User:
        return self.office.agent_of(self.sample.product.company)

    def register(self, **purchase: Any) -> Self:
        each = self.specimen
        category = category_coded(each.rule_set, each.category, "category")
        label = Label(
            each.company,
            each.name,
            category,
            each.form,
            address_of(each.company),
            "100 Fictional Way\nExampleton, CA 90000",
        )
        usual: dict[str, Any] = {
            "store": "Corner Hardware, 12 Example Street",
            "purchased_on": today(),
            "made_on": today() - timedelta(days=120),
            "seal_number": f"SEAL-{4100 + Case.objects.count()}",
        }
        self.case_id = register_sample(self.office.inspector, label, **usual | each.purchase | purchase).pk
        return self

    def release(self) -> Self:
        custody.release_samples(self.office.inspector, [self.sample], self.office.chemist)
        return self

    def accept(self, seal: str = Seal.INTACT) -> Self:
        sample = self.sample
        custody.accept_samples(self.office.chemist, {sample: custody.Receipt(sample.seal_number, seal, "Good")})
        return self

    def run(self, kind: str, **facts: Any) -> Run:
        method = TestMethod.objects.get(code=TEST_METHODS[kind])
        return replace(Run(method, self.office.instrument, today()), **facts)

    def measure(self, assays: dict[str, dict[str, Any]] | None = None, **facts: Any) -> Self:
        for kind, readings in (assays or self.specimen.assays).items():
            record_assay(self.office.chemist, self.sample, kind, readings, self.run(kind, **facts))
        return self

    def verify(self) -> Self:
        waiting = Assay.objects.awaiting_verification().filter(sample__in=Sample.objects.family_of(self.sample))
        verify_assays(self.office.second_chemist, list(waiting))
        return self

    def confirm(self) -> Self:
        return self.measure(
            {"compounds": self.specimen.assays["compounds"]}, purpose=Assay.Purpose.CONFIRMATION
        ).verify()

    def determine(self) -> Self:
        actions.make_initial_determination(self.office.chemist, self.case)
        return self

    def to_initial(self, **purchase: Any) -> Self:
        return self.register(**purchase).release().accept().measure().verify().determine()

    def store(self) -> Self:
        custody.store_samples(self.office.chemist, [self.sample], self.office.place)
        return self

    def serve(self, kind: str = "formulation", details: str = "") -> Self:
        """By mail. Whether it is known to be served depends on the mail server."""
        email = self.sample.product.company.email
        service.serve_request(
            self.office.inspector,
            service.draft_request(self.office.inspector, self.case, kind=kind, email=email, details=details),
        )
        return self

    def ask(self, kind: str = "formulation", details: str = "") -> Self:
        service.record_posting(self.office.inspector, self.serve(kind, details).request, posted_on=today())
        return self

    def submit(self, formulation: str = "", claim: str = "whole") -> Self:
        agent, request = self.agent, self.request
        draft = open_draft(agent, self.sample, request.company)
        fill_draft(agent, draft, (formulation or self.specimen.formulation).encode(), "formulation.csv")
        edit_draft(agent, draft, **self.specimen.declared_facts)
        answers.submit_draft(agent, request, draft, Claim(claim, agent.email))
        return self

    def answer(self, text: str, **more: Any) -> Self:
        answers.answer_request(self.agent, self.request, text=text, **more)
        return self

    def propose(self, basis: str = "", **more: Any) -> Self:
        actions.propose_final_determination(
            self.office.inspector, self.case, basis=basis or actions.bases_for(self.case)[0], **more
        )
        return self

    def approve(self) -> Self:
        actions.approve_final_determination(self.office.supervisor, self.determination, confirm_rules=True)
        return self

    def count_sales(self, units: int = 24_000, size: str = "0.875") -> Self:
        for violation in self.case.violations.open().exclude(measure=""):
            violations.record_sales(self.office.inspector, violation, units_sold=units, unit_size=Decimal(size))
        return self

    def draft_notice(self) -> Self:
        notices.draft_notice(self.office.inspector, list(self.case.violations.open()))
        return self

    def issue_notice(self) -> Self:
        notices.approve_notice(self.office.supervisor, self.notice)
        notices.issue_notice(self.office.inspector, self.notice)
        return self

    def settle(self, *amounts: str) -> Self:
        installments = [
            (today() + timedelta(days=30 * month), Decimal(amount)) for month, amount in enumerate(amounts, 1)
        ]
        outcomes.settle_notice(self.office.supervisor, self.notice, decided_on=today(), installments=installments)
        return self

    def pay(self, amount: str) -> Self:
        outcomes.record_payment(
            self.office.inspector, self.notice, received_on=today(), amount=Decimal(amount), reference="Check 1042"
        )
        return self

    def close(self, reason: str = "") -> Self:
        closing.close_case(self.office.supervisor, self.case, reason=reason)
        return self
