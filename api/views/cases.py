from datetime import date
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.roles import CASE_STAFF, Role
from api import inputs, records
from api.views.base import Records, checked, step
from calculations.models import Determination
from cases.closing import close_case
from cases.determinations import actions
from cases.intake.actions import Label, register_sample
from cases.models import Answer, Case, DataRequest
from cases.requests import answers
from cases.requests.service import draft_request, record_posting, serve_request
from formulations.submissions import Claim
from methods.declared.formulation import Formulation
from methods.refusal import Refusal
from records.transactions import action
from rulebook.lookup import category_coded


class Cases(Records):
    """Cases, with their samples and violations."""

    queryset = (
        Case.objects.all()
        .with_product()
        .select_related("sample__holder", "sample__receiver", "sample__place")
        .prefetch_related("violations")
    )
    serializer_class = records.CaseSerializer
    filterset_fields = ["number", "state", "verdict"]

    @extend_schema(request=inputs.Registration, responses={201: records.CaseSerializer})
    def create(self, request: Request) -> Response:
        """An inspector registers a sample, which opens its case."""
        values = checked(inputs.Registration, request)
        rule_set = values.pop("rule_set")
        facts: dict[str, Any] = {name: values.pop(name) for name in ("upc", "dilution_water") if name in values}
        facts["other_categories"] = [
            category_coded(rule_set, code, "also_claimed") for code in values.pop("also_claimed", ())
        ]
        category = category_coded(rule_set, values.pop("category"), "category")
        label = Label(
            values.pop("company"),
            values.pop("product"),
            category,
            values.pop("form"),
            values.pop("company_email", ""),
            facts=facts,
        )
        return Response(records.CaseSerializer(register_sample(self.user, label, **values)).data, 201)

    @step(None, records.WorkedDeterminationSerializer, 201)
    def initial_determination(self, case: Case) -> Determination:
        """A chemist makes the initial determination from the verified results."""
        return actions.make_initial_determination(self.user, case)

    @step(inputs.NewRequest, records.DataRequestSerializer, 201)
    @action
    def requests(self, case: Case, posted_on: date | None = None, **values: Any) -> DataRequest:
        """An inspector serves a request: by mail today or, given `posted_on`, by post."""
        request = draft_request(self.user, case, **{"email": case.sample.product.company.email} | values)
        serve_request(self.user, request, posted_on=posted_on)
        return request

    @step(inputs.FinalDetermination, records.WorkedDeterminationSerializer, 201)
    def final_determination(self, case: Case, **values: Any) -> Determination:
        """Staff on the case make the final determination, which then awaits approval."""
        return actions.propose_final_determination(self.user, case, **values)

    @step(inputs.Reason, records.CaseSerializer)
    def close(self, case: Case, **values: Any) -> Case:
        """Closes a case that has no open violation."""
        close_case(self.user, case, **values)
        return case


class Determinations(Records):
    """Initial and final determinations. One that is fetched by its id comes with its steps."""

    queryset = Determination.objects.select_related("approval")
    filterset_fields = ["sample__number", "stage", "verdict"]

    def get_serializer_class(self) -> Any:
        return records.DeterminationSerializer if self.action == "list" else records.WorkedDeterminationSerializer

    @step(inputs.Approval, records.DeterminationSerializer)
    def approve(self, final: Determination, **values: Any) -> Determination:
        """A supervisor who did not make it approves it. The case closes, or goes to enforcement."""
        actions.approve_final_determination(self.user, final, **values)
        return self.get_object()


class Requests(Records):
    """Requests and their deadlines. A manufacturer sees those that were served on its company."""

    roles = (*CASE_STAFF, Role.MANUFACTURER)
    queryset = DataRequest.objects.all().with_case()
    serializer_class = records.DataRequestSerializer
    filterset_fields = {"state": ["exact"], "kind": ["exact"], "due_on": ["lte", "gte"], "case__number": ["exact"]}

    @step(inputs.Posting, records.DataRequestSerializer)
    def posting(self, request: DataRequest, **values: Any) -> DataRequest:
        """Records that a request whose mail was not sent has been posted."""
        record_posting(self.user, request, **values)
        return request

    @step(inputs.NewFormulation, records.AnswerSerializer, 201)
    def formulation(
        self, request: DataRequest, formulation: object, claim: str, contact: str, password: str, **values: Any
    ) -> Answer:
        """Submits a formulation, or a new version of it."""
        self._certify(password)
        try:
            declared = Formulation.read(formulation)
        except Refusal as refusal:
            raise refusal.under("formulation") from None
        return answers.submit_formulation(self.user, request, declared, Claim(claim, contact), **values)

    @step(inputs.NewAnswer, records.AnswerSerializer, 201)
    def answer(self, request: DataRequest, password: str, **values: Any) -> Answer:
        """Answers any other kind of request."""
        self._certify(password)
        return answers.answer_request(self.user, request, **values)

    def _certify(self, password: str) -> None:
        if self.user.is_manufacturer:
            answers.certify(self.user, password)
