"""A determination as people read it, on a page and as a PDF."""

from typing import Any, NamedTuple

from accounts.models import Agency
from calculations.determinations import CONFIRMED, judged_results
from calculations.models import Determination, Report
from formulations.submissions import CONFIDENTIAL
from methods.calculator import METHODS
from methods.measures import MEASURES
from records.files import store_file
from records.models import StoredFile
from records.pdf.document import Document
from records.transactions import action

COMPARISON_HEADER = ["Figure", "Declared, %", "Measured, %", "Difference", "Tolerance", "Finding"]
# These were true of the calculation alone. The determination says what became of them.
_SETTLED_ELSEWHERE = {"prohibited-compound", "limit-not-judged"}


class ResultLine(NamedTuple):
    label: str
    value: str
    limit: str
    verdict: str


def result_lines(results: dict[str, dict[str, str]]) -> list[ResultLine]:
    """The one place where a result's digits are put into words."""
    return [
        ResultLine(
            MEASURES[name].label,
            f"{each['value']} {each['unit']}" + (f" ({each['lb_per_gal']} lb/gal)" if "lb_per_gal" in each else ""),
            f"{each['limit']} {each['unit']}" if "limit" in each else "",
            each.get("verdict", "").capitalize(),
        )
        for name, each in results.items()
    ]


def calculations_of(determination: Determination) -> list[dict[str, Any]]:
    """Each answer, under its method's title, with the warnings that still hold."""
    dropped = _SETTLED_ELSEWHERE | ({"unconfirmed-limit"} if determination.is_approved else set())
    return [
        each["answer"]
        | {
            "title": f"{METHODS[each['entry']['method']].title} (version {each['method_version']})",
            "warnings": [warning for warning in each["answer"]["warnings"] if warning["code"] not in dropped],
        }
        for each in determination.record["calculations"]
    ]


def cautions_of(determination: Determination) -> list[str]:
    record = determination.record
    return [
        *record["concerns"],
        *(f"The limit on {label} is not judged: the results do not give it." for label in record["unjudged_limits"]),
        *(
            f"Prohibited compound ({ban['citation']}): {ban['names']}, {ban['percent']} %; {ban['status']}."
            for ban in record["prohibited"]
        ),
        *(f"The claimed category failed its test. {test}" for test in record["failed_category_tests"]),
    ]


def report_of(determination: Determination) -> StoredFile | bytes:
    """A final determination that awaits approval gets a draft, which is not kept."""
    if determination.awaits_approval:
        return _report(determination)
    kept = Report.objects.filter(determination=determination).first()
    return kept.file if kept else _keep(determination, _report(determination))


def report_name(determination: Determination) -> str:
    return f"{determination.stage}-determination-{determination.sample}-{determination.pk}.pdf"


def public_summary(determination: Determination) -> bytes:
    """The emission figures, without the steps that claimed data went into."""
    document = _opening(determination, "")
    document.table(["Measure", "Result", "Limit", "Verdict"], result_lines(dict(judged_results(determination))))
    document.bullets(
        f"Prohibited compound: {ban['names']}"
        for ban in determination.record["prohibited"]
        if ban["status"] == CONFIRMED
    )
    return document.paragraph("The steps are withheld, since they rest on data claimed as confidential.").render()


@action
def _keep(determination: Determination, content: bytes) -> StoredFile:
    if kept := Report.objects.filter(determination=determination).first():
        return kept.file
    file = store_file(None, content, report_name(determination))
    return Report.objects.create(determination=determination, file=file).file


def _opening(determination: Determination, banner: str) -> Document:
    agency, record = Agency.current(), determination.record
    approval = getattr(determination, "approval", None)
    document = Document(determination.get_stage_display(), agency.letterhead, determination.sample.number, banner)
    document.notice(determination.get_verdict_display(), f"{determination.headline}.")
    facts = [
        *record["sample"],
        ("Basis", determination.get_basis_display()),
        ("Made", f"{determination.made_at.astimezone(agency.zone):%Y-%m-%d}, by {determination.made_by}"),
    ]
    if approval:
        facts.append(("Second person", f"{approval}, {approval.at.astimezone(agency.zone):%Y-%m-%d}"))
        facts += [("Rule", line) for line in approval.confirmations.splitlines()]
    return document.facts([*facts, ("SHA-256 of the record", determination.sha256)])


def _report(determination: Determination) -> bytes:
    record = determination.record
    banners = [
        "DRAFT: not approved" * (determination.is_final and not determination.is_approved),
        CONFIDENTIAL * determination.is_confidential,
    ]
    document = _opening(determination, " · ".join(filter(None, banners)))
    for caution in cautions_of(determination):
        document.notice("Note", caution)
    if record["note"]:
        document.heading("Reasons").paragraph(record["note"])
    for answer in calculations_of(determination):
        document.heading(answer["title"])
        document.table(["Measure", "Result", "Limit", "Verdict"], result_lines(answer["results"]), figures=[1, 2])
        for warning in answer["warnings"]:
            document.notice("Warning", warning["message"])
        if spread := answer.get("reproducibility"):
            document.paragraph(
                f"Between laboratories, {spread['kind']} results vary by {spread['variation_percent']} % (D3960, X1)."
            )
        if shares := answer.get("shares"):
            rows = [[each[key] for key in ("name", "percent", "mir", "share_percent")] for each in shares]
            document.table(["Compound", "Weight %", "MIR", "Share of reactivity, %"], rows, figures=[1, 2, 3])
        document.heading("Steps", 2).bullets(answer["steps"], numbered=True)
    if comparison := record["comparison"]:
        document.heading(f"Declared (version {record['submission']['version']}) beside measured")
        document.table(COMPARISON_HEADER, comparison["lines"], figures=[1, 2, 3, 4])
        findings = [f"Row {row} is taken as {percent} % LVP-VOC." for row, percent in record["lvp_findings"].items()]
        document.bullets([*comparison["claims"], *findings])
    return document.render()
