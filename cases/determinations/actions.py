from collections.abc import Mapping
from decimal import ROUND_CEILING, Decimal

from django.core.exceptions import PermissionDenied, ValidationError

from accounts.models import User
from accounts.roles import CASE_STAFF, LABORATORY, Role
from calculations.determinations import UNCONFIRMED, comparison_with, determine, why_outdated
from calculations.entries import Laboratory
from calculations.models import Approval, Determination, Verdict
from calculations.rules_relied_on import require_confirmed, rules_relied_on
from cases.casework import drop_tasks
from cases.closing import close_case
from cases.enforcement.violations import record_violations_of
from cases.models import Case, DataRequest
from cases.moves import move_case, moves_to_catch_up, require_move
from cases.requests.answers import TAKES_FORMULATIONS
from cases.states import Move, State
from records.audit import record
from records.checks import require_text, saved
from records.transactions import action
from rulebook.actions import confirm_row
from rulebook.models import RequestKind
from rulebook.snapshot import current_rulebook
from samples.models import Sample

Basis = Determination.Basis
_FAR_ABOVE = 1_000_000


@action
def make_initial_determination(actor: User, case: Case) -> Determination:
    actor.require_role(*LABORATORY)
    require_move(case, Move.DETERMINE)
    if case.proposal_id:
        raise ValidationError("A final determination awaits approval. Have it sent back first.")
    determination = determine(actor, Laboratory(case.sample, current_rulebook()), Determination.Stage.INITIAL)
    _govern(case, determination)
    move_case(actor, case, Move.DETERMINE, *(moves_to_catch_up(case) if case.state == State.TESTING else []))
    _set_testing(case, False)
    return determination


@action
def order_retest(actor: User, case: Case, *, reason: str) -> None:
    actor.require_role(*CASE_STAFF)
    require_text("reason", reason)
    require_move(case, Move.RETEST)
    record(actor, "case.retest-ordered", case, "Ordered further testing.", {"reason": reason})
    move_case(actor, case, Move.RETEST)
    _set_testing(case, True)


def bases_for(case: Case) -> list[Determination.Basis]:
    """What a final determination of this case could rest on."""
    if case.sample.submissions.exists():
        return [Basis.VERIFIED, Basis.DISCREPANCY]
    unanswered = case.requests.filter(kind=RequestKind.FORMULATION, state=DataRequest.State.UNANSWERED)
    return [Basis.NO_ANSWER if unanswered.exists() else Basis.LABORATORY]


@action
def propose_final_determination(
    actor: User, case: Case, *, basis: str, lvp_findings: Mapping[int, Decimal] | None = None, note: str = ""
) -> Determination:
    """`lvp_findings` give, by row, the LVP-VOC share that the agency found in place of the one claimed."""
    actor.require_role(*CASE_STAFF)
    require_move(case, Move.PROPOSE_FINAL)
    case.sample.require_entrusted_to(actor)
    if case.proposal_id or not case.determination_id:
        cause = (
            "A final determination awaits approval already."
            if case.proposal_id
            else "Make the initial determination first."
        )
        raise ValidationError(cause)
    if basis not in (bases := bases_for(case)):
        raise ValidationError(
            {"basis": f"In this case it can rest on: {' or '.join(each.label.lower() for each in bases)}."}
        )
    laboratory = Laboratory(case.sample, current_rulebook())
    submission = case.sample.submissions.last()
    if submission:
        comparison = comparison_with(laboratory, submission)
        if set(lvp_findings or ()) - {claim.row for claim in comparison.claims if claim.is_open}:
            raise ValidationError({"lvp_findings": "Name only rows whose LVP-VOC claim the rulebook leaves open."})
        if (basis == Basis.VERIFIED) != comparison.agrees and not note.strip():
            why = (
                "the figures differ, so say how that was resolved"
                if basis == Basis.VERIFIED
                else "the figures agree, so say what is unresolved"
            )
            raise ValidationError({"note": f"This is needed: {why}."})
    findings = lvp_findings if basis == Basis.VERIFIED else None
    final = determine(actor, laboratory, Determination.Stage.FINAL, basis, submission, findings, note)
    _require_settled(final)
    for request in case.requests.filter(kind__in=TAKES_FORMULATIONS):
        drop_tasks(f"{request.topic} overdue")
    case.proposal = final
    move_case(actor, case, Move.PROPOSE_FINAL)
    _set_testing(case, False)
    return final


@action
def approve_final_determination(
    actor: User, final: Determination, *, confirm_rules: bool = False, note: str = ""
) -> None:
    """Records each violation found, or closes the case. `confirm_rules` confirms the rows that it rests on."""
    case = _case_awaiting(actor, final, Move.DECIDE_FINAL)
    if final.made_by == actor:
        raise PermissionDenied("Nobody approves their own work. Ask another supervisor.")
    if reason := why_outdated(final, Laboratory(case.sample, current_rulebook())):
        raise ValidationError(f"This determination is outdated. {reason} Send it back.")
    for row in rules_relied_on(final) if confirm_rules else ():
        confirm_row(actor, row)
    confirmations = "\n".join(require_confirmed(final))
    saved(Approval(determination=final, supervisor=actor, accepted=True, note=note, confirmations=confirmations))
    record(actor, "determination.approved", final, "Approved the final determination.")
    case.proposal = None
    _govern(case, final)
    case.save()
    record_violations_of(actor, case, final)
    if case.state == State.FINAL:
        close_case(actor, case)


@action
def return_final_determination(actor: User, final: Determination, *, reason: str) -> None:
    require_text("reason", reason)
    case = _case_awaiting(actor, final, Move.RETURN_FINAL)
    saved(Approval(determination=final, supervisor=actor, accepted=False, note=reason))
    record(actor, "determination.returned", final, "Sent the final determination back.")
    case.proposal = None
    move_case(actor, case, Move.RETURN_FINAL, *(moves_to_catch_up(case) if case.state == State.FINAL else []))


def _case_awaiting(actor: User, final: Determination, move: Move) -> Case:
    actor.require_role(Role.SUPERVISOR)
    case = Case.objects.get(sample=final.sample_id)
    if case.proposal_id != final.pk:
        raise ValidationError("This determination does not await approval.")
    require_move(case, move)
    return case


def _require_settled(final: Determination) -> None:
    if any(ban["status"] == UNCONFIRMED for ban in final.record["prohibited"]):
        raise ValidationError(
            "A prohibited compound was found. It needs a verified confirming reanalysis first, "
            "which puts it clearly above or below the ban's threshold."
        )
    if final.record["failed_category_tests"]:
        raise ValidationError("The claimed category failed its test. Correct the product's category first.")
    if final.verdict != Verdict.EXCEEDS and (unjudged := final.record["unjudged_limits"]):
        raise ValidationError(f"The limit on {unjudged[0]} is not judged. The laboratory must measure what it needs.")
    if final.verdict == Verdict.NO_LIMIT and not final.record["prohibited"]:
        raise ValidationError("No limit applies. Add one to the rulebook, correct the category, or close the case.")


def _govern(case: Case, determination: Determination) -> None:
    case.determination, case.verdict = determination, determination.verdict
    value, limit = determination.value, determination.limit
    if limit:
        # Rounded up, so that whatever exceeds is above 100.
        case.percent_of_limit = min(int((100 * value / limit).to_integral_value(ROUND_CEILING)), _FAR_ABOVE)
    else:
        case.percent_of_limit = None if limit is None else _FAR_ABOVE if value else 100


def _set_testing(case: Case, in_testing: bool) -> None:
    Sample.objects.filter(pk=case.sample_id).update(in_testing=in_testing)
