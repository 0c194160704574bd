"""What each letter says. Nothing here is stored or sent, so a preview is the letter itself."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.conf import settings
from django.urls import reverse

from accounts.models import Agency, Company, today
from cases.enforcement.emissions import tons_by_pollutant
from cases.letters.wording import Wording, fill, wording_of
from cases.models import Case, DataRequest, Notice, Violation
from cases.models.letters import LetterKind
from records.pdf.document import Document
from rulebook.models import RequestKind

# The agency cannot edit this away (17 CCR 91010).
RELEASE_WARNING = (
    "You may claim what you send as confidential (17 CCR 91000-91022). What is not validly claimed may be "
    "released to the public and to the US Environmental Protection Agency (17 CCR 91010)."
)
_ASKED_FOR = {
    RequestKind.FORMULATION: "formulation data",
    RequestKind.EXPLANATION: "an explanation of a discrepancy",
    RequestKind.LVP_SAMPLE: "a sample of an LVP-VOC ingredient",
    RequestKind.SALES_DATA: "sales data",
    RequestKind.METHOD_24: "a Method 24 analysis",
}
_OUTCOMES = {
    Case.Outcome.NO_VIOLATION: "We found no violation.",
    Case.Outcome.SETTLED: "The violations were settled. The terms of the settlement continue to apply.",
    Case.Outcome.REFERRED: "The violations were referred for legal action, which continues.",
    Case.Outcome.WITHDRAWN: "We are taking no further action.",
}


@dataclass
class Contents:
    kind: str
    company: Company
    reference: str
    signer: str
    values: dict[str, object]
    # The letter's case, request or notice.
    about: dict[str, Any] = field(default_factory=dict)
    dated: date = field(default_factory=today)
    wording: Wording | None = None

    def __post_init__(self) -> None:
        self.agency = Agency.current()
        self.wording = self.wording or wording_of(self.kind)
        values = self.values | {
            "agency": self.agency,
            "company": self.company,
            "portal": settings.SITE_URL + reverse("portal:home"),
        }
        self.subject = " ".join(fill(self.wording.subject, values).split())
        self.body = fill(self.wording.body, values)
        if self.kind == LetterKind.REQUEST:
            self.body += f"\n\n{RELEASE_WARNING}"

    def render(self, banner: str = "") -> bytes:
        document = Document(self.subject, self.agency.letterhead, self.reference, banner)
        document.address(long_date(self.dated), f"{self.company}\n{self.company.address}".strip())
        return document.paragraph(self.body).signature(self.signer, self.agency.name, closing="Sincerely,").render()

    @property
    def recipients(self) -> list[str]:
        """The addresses that its requests went to, and everyone who answers for the company."""
        requests = DataRequest.objects.filter(company=self.company, served_on__isnull=False)
        if request := self.about.get("request"):
            addresses = [request.email]
        else:
            if notice := self.about.get("notice"):
                # A request may have been withdrawn because its address was wrong.
                requests = requests.filter(case__in=notice.cases).exclude(state=DataRequest.State.WITHDRAWN)
            else:
                requests = requests.filter(case=self.about["case"])
            addresses = [self.company.email, *requests.values_list("email", flat=True)]
        everyone = dict.fromkeys(map(str.lower, [*addresses, *sorted(self.company.members())]))
        former = self.company.former_members()
        return [each for each in everyone if each and each not in former]


def long_date(day: date | None) -> str:
    return f"{day:%B} {day.day}, {day.year}" if day else ""


def request_letter(kind: str, request: DataRequest, *, dated: date | None = None, **more: object) -> Contents:
    values = _of_case(request.case) | {
        "asked_for": _ASKED_FOR[RequestKind(request.kind)],
        "details": request.details,
        "served_on": long_date(request.served_on),
        "due_on": long_date(request.due_on),
        "working_days": request.working_days,
        "citation": f"This request is made under {request.citation}." if request.citation else "",
        "consequence": _consequence(request, is_overdue=kind == LetterKind.OVERDUE),
    }
    case = request.case
    about = {"case": case, "request": request}
    return Contents(kind, request.company, f"Case {case}", case.assignee.name, values | more, about, dated or today())


def closing_letter(case: Case) -> Contents:
    values = _of_case(case) | {"outcome": _OUTCOMES[Case.Outcome(case.outcome)]}
    company = case.sample.product.company
    return Contents(LetterKind.CLOSING, company, f"Case {case}", case.assignee.name, values, {"case": case})


def notice_letter(notice: Notice) -> Contents:
    violations = list(notice.violations.standing().select_related("case__sample__product"))
    listed = [
        f"{number}. {each.case.sample.product} (case {each.case}, sample {each.case.sample}, bought on "
        f"{long_date(each.case.sample.purchased_on)}). {each.description}"
        for number, each in enumerate(violations, 1)
    ]
    penalty = ""
    if (sheet := getattr(notice, "worksheet", None)) and sheet.penalty:
        # Health and Safety Code 39619.7 asks for the reasons, the provision and the excess emissions.
        penalty = (
            f"We propose a penalty of ${sheet.penalty:,.2f} under {sheet.provision}. {sheet.explanation} "
            f"{_excess_emissions(violations)}"
        )
    values = {
        "notice": notice.number,
        "violations": "\n\n".join(listed),
        "statement": notice.statement,
        "penalty": penalty,
    }
    return Contents(
        LetterKind.NOTICE, notice.company, notice.number, notice.drafted_by.name, dict(values), {"notice": notice}
    )


def specimen_letter(kind: str, wording: Wording) -> Contents:
    """With each placeholder's name in place of its value."""
    values: dict[str, object] = {name: f"[{name.replace('_', ' ')}]" for name in wording.placeholders}
    return Contents(
        kind, Company(name="[company]", address="[address]"), "[reference]", "[signer]", values, wording=wording
    )


def _excess_emissions(violations: list[Violation]) -> str:
    amounts = [f"{tons:,} tons of {pollutant}" for pollutant, tons in tons_by_pollutant(violations).items()]
    if not amounts:
        return "No excess emissions could be quantified."
    unknown = [str(number) for number, each in enumerate(violations, 1) if each.measure and each.excess_tons is None]
    rest = f" Those of violation {' and '.join(unknown)} could not be quantified." if unknown else ""
    return f"The excess emissions are {' and '.join(amounts)}.{rest}"


def _of_case(case: Case) -> dict[str, object]:
    sample = case.sample
    return {
        "case": case,
        "product": sample.product,
        "sample": sample,
        "store": sample.store,
        "purchased_on": long_date(sample.purchased_on),
        "inspector": case.assignee,
    }


def _consequence(request: DataRequest, *, is_overdue: bool) -> str:
    if request.silence_is_violation:
        if is_overdue:
            return (
                "Failing to answer is a violation. "
                "The case has gone to enforcement, and our laboratory's result governs."
            )
        return "Failing to answer in time is itself a violation, and our laboratory's result would then govern."
    if request.kind == RequestKind.EXPLANATION:
        return "Without an explanation, our laboratory's result stands."
    return ""
