"""Works a determination and keeps it whole. The case decides who may, and when."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import chain
from typing import Any

from django.core.exceptions import ValidationError

from accounts.models import Agency, User
from calculations.entries import Laboratory, Values
from calculations.models import Determination, Verdict
from formulations.models import Submission
from formulations.submissions import note_opening
from methods.calculator import METHODS, calculate
from methods.declared.comparison import Comparison, Tolerances, compare
from methods.declared.verified import untested_ingredients, with_verified_formulation
from methods.inputs import HUNDRED, ZERO
from methods.measures import MEASURES
from methods.refusal import Refusal
from methods.working import EXCEEDS, Working
from records.audit import record
from records.canonical import canonical_json, sha256_of
from samples.chain import sample_facts

# What a confirming reanalysis has made of a prohibited compound.
CONFIRMED, REFUTED, UNCONFIRMED = "confirmed", "not confirmed by reanalysis", "awaits a confirming reanalysis"


def comparison_with(laboratory: Laboratory, submission: Submission) -> Comparison:
    agency = Agency.current()
    tolerances = Tolerances(
        agency.total_tolerance_points, agency.compound_tolerance_points, agency.compound_tolerance_percent
    )
    # Where two methods apply, the one with the most figures has all that the other has.
    entry = max(laboratory.entries(), key=len)
    return compare(calculate(entry, laboratory.rulebook), submission.formulation, tolerances)


def untested_in(laboratory: Laboratory, submission: Submission) -> list[str]:
    by_method = (
        untested_ingredients(each, submission.formulation, laboratory.rulebook) for each in laboratory.entries()
    )
    return list(dict.fromkeys(chain.from_iterable(by_method)))


def determine(
    actor: User,
    laboratory: Laboratory,
    stage: str,
    basis: str = Determination.Basis.LABORATORY,
    submission: Submission | None = None,
    lvp_findings: Mapping[int, Decimal] | None = None,
    note: str = "",
) -> Determination:
    if waiting := laboratory.unverified:
        raise ValidationError(f"{waiting[0]} awaits verification. Have it verified or rejected first.")
    measured = entries = laboratory.entries()
    rulebook, sample = laboratory.rulebook, laboratory.sample
    try:
        if submission and basis == Determination.Basis.VERIFIED:
            declared = submission.formulation
            entries = [with_verified_formulation(each, declared, rulebook, lvp_findings or {}) for each in measured]
        workings = [calculate(each, rulebook) for each in entries]
    except Refusal as refusal:
        raise ValidationError(f"No determination can be made. {refusal.cause}") from None
    text = canonical_json(
        {
            "sample": [(label, str(value)) for label, value in sample_facts(sample)],
            "stage": stage,
            "basis": basis,
            "note": note,
            "measured": measured,
            "assays": [each.pk for each in laboratory.assays if each.status == "Verified"],
            "calculations": [calculation_record(*pair) for pair in zip(entries, workings, strict=True)],
            "prohibited": prohibited_findings(laboratory, workings),
            "concerns": laboratory.concerns,
            "unjudged_limits": _unjudged_limits(workings),
            "failed_category_tests": laboratory.failed_category_tests,
            "submission": submission and {"version": submission.version, "sha256": submission.sha256},
            "comparison": submission and _comparison_record(comparison_with(laboratory, submission)),
            "lvp_findings": {str(row): percent for row, percent in (lvp_findings or {}).items()},
        }
    )
    headline = headline_of([each.results for each in workings])
    determination = Determination.objects.create(
        sample=sample,
        stage=stage,
        basis=basis,
        submission=submission,
        is_confidential=bool(submission and submission.is_confidential),
        record_text=text,
        sha256=sha256_of(text),
        made_by=actor,
        **headline,
    )
    summary = (
        f"{determination.get_stage_display()}. "
        f"{determination.headline}: {Verdict(determination.verdict).label.lower()}."
    )
    record(actor, f"determination.{stage}", determination, summary, {"sha256": determination.sha256})
    return determination


def calculation_record(entry: Values, working: Working) -> dict[str, Any]:
    return {
        "entry": entry,
        "method_version": METHODS[entry["method"]].version,
        "rules": working.rules_used().as_json(),
        "answer": working.as_json(),
    }


def headline_of(answers: list[dict[str, dict[str, str]]]) -> dict[str, Any]:
    """The result that stands worst against its limit."""
    results = [(name, result) for results in answers for name, result in results.items()]
    judged = [each for each in results if "limit" in each[1]]

    def standing(each: tuple[str, dict[str, str]]) -> tuple[bool, Decimal]:
        value, limit = Decimal(each[1]["value"]), Decimal(each[1]["limit"])
        return each[1]["verdict"] == EXCEEDS, value / limit if limit else value

    name, result = max(judged, key=standing) if judged else min(results, key=lambda each: "voc_g" not in each[0])
    limit = Decimal(result["limit"]) if judged else None
    return {
        "measure": name,
        "value": Decimal(result["value"]),
        "limit": limit,
        "verdict": result.get("verdict", Verdict.NO_LIMIT),
    }


def prohibited_findings(laboratory: Laboratory, workings: list[Working]) -> list[dict[str, Any]]:
    findings = {}
    for working in workings:
        in_liquid = 1 - (working.composition.propellant or ZERO) / HUNDRED
        for ban in working.details.get("prohibited", []):
            is_above = laboratory.reanalysis_of(ban["cas"], Decimal(ban["threshold_percent"]), in_liquid)
            findings[ban["group"]] = ban | {"status": {True: CONFIRMED, False: REFUTED, None: UNCONFIRMED}[is_above]}
    return list(findings.values())


def open_workings(user: User, determination: Determination) -> bool:
    """Whether the user may see the steps. If they are confidential, asking leaves a trace."""
    may_see = Determination.objects.workings_visible_to(user).contains(determination)
    if may_see and determination.is_confidential:
        note_opening(user, determination, f"the steps of determination {determination.pk}")
    return may_see


def judged_results(determination: Determination) -> Iterator[tuple[str, dict[str, str]]]:
    for calculation in determination.record["calculations"]:
        yield from ((name, each) for name, each in calculation["answer"]["results"].items() if "limit" in each)


def why_outdated(determination: Determination, laboratory: Laboratory) -> str:
    """Empty while the determination still follows from today's record. A stored one is never changed."""
    stored = determination.record
    try:
        if canonical_json(laboratory.entries()) != canonical_json(stored["measured"]):
            return "The verified results, or the facts of the product, have changed since it was made."
        if determination.is_approved:
            return ""
        workings = [calculate(each["entry"], laboratory.rulebook) for each in stored["calculations"]]
    except (ValidationError, Refusal):
        return "The verified results, the product's facts or the rulebook have changed since it was made."
    if [each.results for each in workings] != [each["answer"]["results"] for each in stored["calculations"]]:
        return "The rulebook has changed since it was made, and now gives another result."
    if prohibited_findings(laboratory, workings) != stored["prohibited"]:
        return "What is known of a prohibited compound has changed since it was made."
    if laboratory.failed_category_tests != stored["failed_category_tests"]:
        return "A test of the claimed category has been verified since it was made."
    if laboratory.concerns != stored["concerns"]:
        return "What is known of custody, or of a batch's checks, has changed since it was made."
    if determination.is_final and determination.submission != laboratory.sample.submissions.last():
        return "A newer formulation has arrived since it was made."
    return ""


def _unjudged_limits(workings: list[Working]) -> list[str]:
    """Where two methods apply, each leaves some limits to the other."""
    judged = {name for each in workings for name in each.results}
    return sorted({MEASURES[name].label for each in workings for name in each.limits if name not in judged})


def _comparison_record(comparison: Comparison) -> dict[str, Any]:
    return {
        "lines": [[line.name, *line.cells, line.finding] for line in comparison.lines],
        "claims": [f"{claim.name}: {claim.message}" for claim in comparison.claims],
    }
