"""What happens next in a case, who does it, and by when."""

from datetime import date
from typing import NamedTuple

from accounts.models import User
from calculations.determinations import UNCONFIRMED, why_outdated
from calculations.entries import Laboratory
from calculations.models import Verdict
from cases.models import Case, DataRequest, Notice
from cases.models.enforcement import Stage
from cases.states import State
from pages.views import Link
from rulebook.models import RequestKind


class Step(NamedTuple):
    headline: str
    # The first that the user's role allows is the page's one primary button.
    links: tuple[Link, ...] = ()
    detail: str = ""
    due_on: date | None = None


def next_step(case: Case, user: User, laboratory: Laboratory, requests: list[DataRequest]) -> Step:
    if case.is_closed:
        return Step(f"Closed: {case.get_outcome_display().lower()}", detail=f"It was closed on {case.closed_on}.")
    if case.proposal:
        return Step(
            "A supervisor must approve the final determination", (Link("Review it", case.proposal.get_absolute_url()),)
        )
    steps = (
        _unserved(requests),
        _testing(case, user, laboratory) if case.sample.in_testing or not case.determination else None,
        _outdated(case, laboratory),
    )
    return next(filter(None, steps), None) or _deciding(case, requests) or _enforcing(case)


def _unserved(requests: list[DataRequest]) -> Step | None:
    for request in requests:
        target = request.get_absolute_url()
        if request.state == DataRequest.State.DRAFT:
            return Step(f"The request for {request.asks_for} is a draft", (Link("Review and serve it", target),))
        if request.is_open and not request.is_known_served and not request.mail_is_on_its_way:
            detail = "Until then it is not known to be served, and silence will not escalate it."
            return Step("Post the request, and record its posting", (Link("Open the request", target),), detail)
    return None


def _testing(case: Case, user: User, laboratory: Laboratory) -> Step:
    sample = case.sample
    results = Link.to("Open the results", "assays:sample", sample.pk)
    if waiting := laboratory.unverified:
        mine = [each.pk for each in waiting if each.analyst_id != user.pk]
        verify = (Link.to("Verify the results", "assays:verify", selected=mine),) if mine else ()
        return Step("A second chemist must verify the results", (*verify, results))
    if not (missing := laboratory.missing):
        determine = Link.to("Make the initial determination", "determinations:initial", case.pk)
        if case.determination and not why_outdated(case.determination, laboratory):
            return Step("The laboratory is testing further", (results, determine), "A chemist then determines again.")
        return Step("A chemist must make the initial determination", (determine, results))
    if sample.receiver:
        accept = (Link.to("Accept the sample", "samples:accept", selected=sample.pk),) * (sample.receiver == user)
        return Step(f"{sample.receiver} must accept the sample", accept, f"{sample.whereabouts}.")
    if sample.holder and not sample.holder.is_chemist:
        release = (Link.to("Release the sample", "samples:release", selected=sample.pk),) * (sample.holder == user)
        label = Link.to("Print its label", "samples:labels", selected=sample.pk)
        return Step(f"{sample.holder} must release the sample to a chemist", (*release, label))
    return Step(
        "The laboratory is testing the sample", (results,), f"Still needed: {', '.join(missing)}. {sample.whereabouts}."
    )


def _outdated(case: Case, laboratory: Laboratory) -> Step | None:
    if case.determination and (reason := why_outdated(case.determination, laboratory)):
        return Step(
            "The determination is outdated", (Link.to("Make a new one", "determinations:initial", case.pk),), reason
        )
    return None


def _deciding(case: Case, requests: list[DataRequest]) -> Step | None:
    determination = case.determination
    assert determination
    final = Link.to("Make the final determination", "determinations:final", case.pk)
    if any(ban["status"] == UNCONFIRMED for ban in determination.record["prohibited"]):
        again = Link.to("Enter the reanalysis", "assays:enter", case.sample_id, "compounds", purpose="confirmation")
        return Step("A prohibited compound needs a confirming reanalysis", (again,), "A chemist tests for it again.")
    if case.state in (State.AWAITING_DATA, State.AWAITING_EXPLANATION):
        kind = RequestKind.FORMULATION if case.state == State.AWAITING_DATA else RequestKind.EXPLANATION
        request = next(each for each in requests if each.is_open and each.kind == kind)
        detail = "Without an answer, the case goes to enforcement by itself." * request.silence_is_violation
        link = Link("Open the request", request.get_absolute_url())
        return Step(
            f"{request.company} must answer the request for {request.asks_for}", (link,), detail, request.due_on
        )
    if case.state == State.VERIFICATION:
        compare = Link.to("Compare declared and measured", "determinations:verification", case.pk)
        return Step("Verify the formulation against the laboratory’s results", (compare,))
    if case.state == State.ENFORCEMENT:
        detail = "It records any excess beside the failure to respond."
        return None if determination.is_final else Step("Make the final determination", (final,), detail)
    ask = Link.to("Request formulation data", "requests:draft", case.pk, kind=RequestKind.FORMULATION)
    close = Link.to("Close the case", "cases:close", case.pk)
    if determination.record["prohibited"] and determination.verdict != Verdict.EXCEEDS:
        return Step("A prohibited compound was found", (final, ask))
    if determination.verdict != Verdict.EXCEEDS and (unjudged := determination.record["unjudged_limits"]):
        retest = Link.to("Test further", "cases:retest", case.pk)
        return Step(f"The limit on {unjudged[0]} is not judged", (retest,), "The results so far do not give it.")
    if determination.verdict == Verdict.COMPLIES:
        return Step("The product complies, so the case can be closed", (close,))
    if determination.verdict == Verdict.NO_LIMIT:
        detail = "Correct the category, or have a supervisor add the limit or close the case."
        return Step(
            "The rulebook has no limit for this product", (Link.to("Look up limits", "rulebook:index"), close), detail
        )
    return Step("The product exceeds its limit", (ask, final), "Ask the company for its formulation, retest, or go on.")


def _enforcing(case: Case) -> Step:
    violations = list(case.violations.open().select_related("notice"))
    if not violations:
        return Step(
            "No violation is open, so the case can be closed", (Link.to("Close the case", "cases:close", case.pk),)
        )
    sue_by = min(each.sue_by for each in violations)
    detail = f"The time to sue runs until {sue_by}."
    notice: Notice | None = next((each.notice for each in violations if each.notice), None)
    if notice is None or not all(each.notice for each in violations):
        return Step(
            "Draft the notice of violation", (Link.to("Draft the notice", "enforcement:draft", case.pk),), detail
        )
    headlines = {
        Stage.DRAFT: f"A supervisor must approve notice {notice}",
        Stage.APPROVED: f"Issue notice {notice}",
        Stage.ISSUED: f"Settle, refer or withdraw notice {notice}",
    }
    return Step(headlines[notice.stage], (Link("Open the notice", notice.get_absolute_url()),), detail)
