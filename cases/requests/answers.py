"""A company answers a request, in the portal or by post."""

from collections.abc import Sequence
from datetime import date

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from accounts.models import Agency, User, today
from accounts.rate_limits import is_within_limit
from accounts.roles import ENFORCERS, Role
from calculations.models import Approval
from cases.letters.contents import long_date
from cases.letters.sending import tell_staff
from cases.models import Answer, AnswerFile, Case, DataRequest, Remark, Violation
from cases.moves import move_case, moves_to_catch_up, require_move
from cases.requests.service import end_request
from cases.states import Move
from formulations.drafts import take_draft
from formulations.models import Draft
from formulations.submissions import Claim, record_submission
from methods.declared.formulation import Formulation
from records.audit import record
from records.checks import require_between, require_text, saved
from records.models import StoredFile
from records.outbox import queue_message
from records.transactions import action
from rulebook.models import RequestKind

# An explanation may come with an amended formulation.
TAKES_FORMULATIONS = (RequestKind.FORMULATION, RequestKind.EXPLANATION)


def certify(actor: User, password: str) -> None:
    """Call it before the action, since checking a password is slow by design."""
    if not is_within_limit("signature", key=actor.pk):
        raise ValidationError({"password": "That was too many tries. Wait a minute."})
    if not actor.check_password(password):
        raise ValidationError({"password": "This is not your password."})


@action
def submit_draft(
    actor: User,
    request: DataRequest,
    draft: Draft,
    claim: Claim,
    *,
    revision: int | None = None,
    received_on: date | None = None,
) -> Answer:
    """`revision` is that of the draft which the actor reviewed."""
    formulation, files = take_draft(actor, draft, revision)
    return submit_formulation(actor, request, formulation, claim, files=files, received_on=received_on)


@action
def submit_formulation(
    actor: User,
    request: DataRequest,
    formulation: Formulation,
    claim: Claim,
    *,
    files: Sequence[StoredFile] = (),
    received_on: date | None = None,
) -> Answer:
    """Staff give `received_on`, the day on which a posted answer arrived."""
    received_on = _begin(actor, request, received_on)
    if request.kind not in TAKES_FORMULATIONS:
        raise ValidationError("This request does not ask for a formulation.")
    case = request.case
    submission = record_submission(actor, case.sample, request.company, formulation, claim, files)
    if case.proposal:
        note = "A newer formulation arrived."
        Approval.objects.create(determination=case.proposal, supervisor=None, accepted=False, note=note)
        record(None, "determination.returned", case.proposal, f"{note} The final determination must be made again.")
        Case.objects.filter(pk=case.pk).update(proposal=None)
    answer = Answer(submission=submission, is_confidential=submission.is_confidential)
    _receive(actor, request, answer, received_on, Move.RECEIVE_DATA)
    awaited = (DataRequest.State.OPEN, DataRequest.State.UNANSWERED)
    for other in case.requests.filter(kind=RequestKind.FORMULATION, company=request.company, state__in=awaited):
        summary = f"The formulation also answers the request of {other.served_on}."
        record(actor, "request.answered", other, summary)
        end_request(actor, other, DataRequest.State.ANSWERED)
    return answer


@action
def answer_request(
    actor: User,
    request: DataRequest,
    *,
    text: str,
    files: Sequence[StoredFile] = (),
    is_confidential: bool = False,
    contact: str = "",
    received_on: date | None = None,
) -> Answer:
    """Answers any kind of request but that for a formulation."""
    received_on = _begin(actor, request, received_on)
    if request.kind == RequestKind.FORMULATION:
        raise ValidationError("This request is answered with a formulation.")
    require_text("text", text)
    if is_confidential:
        require_text("contact", contact)
    answer = _receive(actor, request, Answer(text=text, is_confidential=is_confidential, contact=contact), received_on)
    AnswerFile.objects.bulk_create(AnswerFile(answer=answer, file=file) for file in files)
    return answer


@action
def write_remark(actor: User, request: DataRequest, *, text: str) -> Remark:
    """The other side is told that there is a message, and reads it in Airdocket."""
    _require_party(actor, request)
    remark = saved(Remark(request=request, author=actor, text=text))
    record(actor, "remark.written", remark, f"Wrote a message about the request for {request.asks_for}.")
    if actor.is_manufacturer:
        tell_staff([request.case.assignee], request.case, "The company has written to you", request.get_absolute_url())
    else:
        address = settings.SITE_URL + reverse("portal:request", args=[request.pk])
        for email in sorted(request.company.members()):
            body = f"{Agency.current()} has written to you. Read the message at {address}\n"
            queue_message(email, f"A message about {request.case.sample.product}", body, docket=request.docket)
    return remark


def undoable_escalation(request: DataRequest) -> Violation | None:
    """The failure to respond, if an answer has turned out to be on time."""
    return request.violations.open().first() if request.was_answered_in_time else None


@action
def undo_escalation(actor: User, request: DataRequest, *, reason: str) -> None:
    actor.require_role(Role.SUPERVISOR)
    require_text("reason", reason)
    case = request.case
    require_move(case, Move.UNDO_ESCALATION)
    violation = undoable_escalation(request)
    if violation is None:
        raise ValidationError("An escalation can be undone once an answer has been entered that arrived on time.")
    if violation.notice_id:
        raise ValidationError(f"The violation is in notice {violation.notice}. Withdraw the violation there.")
    violation.state = Violation.State.WITHDRAWN
    violation.save()
    record(
        actor, "escalation.undone", violation, "Undid the escalation: the answer arrived on time.", {"reason": reason}
    )
    if not case.violations.standing().exists():
        onward = [Move.DETERMINE, *moves_to_catch_up(case)] if case.determination_id else []
        move_case(actor, case, Move.UNDO_ESCALATION, *onward, *[Move.PROPOSE_FINAL] * bool(case.proposal_id))


def _require_party(actor: User, request: DataRequest) -> None:
    if not actor.is_manufacturer:
        actor.require_role(*ENFORCERS)
        request.case.sample.require_entrusted_to(actor)
    elif not DataRequest.objects.visible_to(actor).contains(request):
        raise PermissionDenied("You do not answer for this company.")


def _begin(actor: User, request: DataRequest, received_on: date | None) -> date:
    request.refresh_from_db()
    _require_party(actor, request)
    if not request.takes_answers or request.served_on is None:
        raise ValidationError(f"This request takes no answer: it is “{request.get_state_display()}”.")
    if actor.is_manufacturer:
        return today()
    if received_on is None:
        raise ValidationError({"received_on": "Give the day on which the answer arrived."})
    require_between("received_on", received_on, request.served_on, "the date of service", today())
    return received_on


def _receive(actor: User, request: DataRequest, answer: Answer, received_on: date, *moves: Move) -> Answer:
    assert request.due_on
    answer.request, answer.author, answer.received_on = request, actor, received_on
    # Without a known day of service, nobody knows the true due date.
    answer.came_late = received_on > request.due_on and request.is_known_served
    summary = f"The request for {request.asks_for} was answered on {received_on}{', late' * answer.is_late}."
    record(actor, "request.answered", saved(answer), summary, {"by_post": not actor.is_manufacturer})
    request.is_known_served = True
    end_request(actor, request, DataRequest.State.ANSWERED, *moves)
    if actor.is_manufacturer:
        tell_staff([request.case.assignee], request.case, "The company has answered", request.get_absolute_url())
        queue_message(
            actor.email,
            f"Received: your answer on {request.case.sample.product}",
            _acknowledgment(answer),
            docket=request.docket,
        )
    return answer


def _acknowledgment(answer: Answer) -> str:
    agency = Agency.current()
    lines = [
        f"{agency} received your answer on {long_date(answer.received_on)}, at "
        f"{answer.at.astimezone(agency.zone):%H:%M %Z}.",
        "It arrived after the due date, and is marked as late." * answer.is_late,
        f"The SHA-256 hash of its record is {answer.submission.sha256}." if answer.submission else "",
        f"Your copy is at {settings.SITE_URL}{reverse('portal:request', args=[answer.request_id])}",
        "If you did not send this answer, tell the agency at once.",
    ]
    return "\n\n".join(filter(None, lines)) + "\n"
