"""A request is drafted, served and withdrawn."""

from datetime import date

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import timezone

from accounts.invitations import VALID_DAYS, issue_invitation, revoke_invitations
from accounts.models import Agency, User, today
from accounts.roles import ENFORCERS
from cases.casework import drop_tasks
from cases.letters.contents import Contents, long_date, request_letter
from cases.letters.sending import keep_letter, mail_letter
from cases.models import Case, DataRequest, DeadlineChange
from cases.models.letters import LetterKind
from cases.moves import move_case, moves_to_catch_up, require_move
from cases.requests.deadlines import move_deadline, schedule
from cases.states import Move, State
from records.audit import record
from records.checks import require_between, require_text, saved
from records.models import Message
from records.outbox import queue_message, withdraw_messages
from records.pdf.document import Document
from records.transactions import action
from rulebook.models import RequestKind
from rulebook.request_rules import request_rule

_SERVING = {RequestKind.FORMULATION: Move.AWAIT_DATA, RequestKind.EXPLANATION: Move.AWAIT_EXPLANATION}


def serving_move(kind: str) -> Move:
    return _SERVING.get(RequestKind(kind), Move.ASK)


def usual_address(case: Case) -> str:
    """Where the present responsible party was last reached, unless that person has lost their access."""
    company = case.sample.product.company
    earlier = case.requests.filter(company=company).exclude(state=DataRequest.State.WITHDRAWN).order_by("-pk")
    former = company.former_members()
    addresses = [*earlier.values_list("email", flat=True), company.email.lower()]
    return next((each for each in addresses if each and each not in former), "")


@action
def draft_request(actor: User, case: Case, *, kind: str, email: str = "", details: str = "") -> DataRequest:
    """Starts no clock. Drafting a kind again replaces its draft."""
    actor.require_role(*ENFORCERS)
    require_move(case, serving_move(kind))
    case.sample.require_entrusted_to(actor)
    if case.requests.open().filter(kind=kind).exists():
        raise ValidationError({"kind": "Such a request is open already."})
    request = case.requests.filter(kind=kind, state=DataRequest.State.DRAFT).first() or DataRequest(
        case=case, kind=kind
    )
    request.company, request.email, request.details = case.sample.product.company, email.lower(), details
    _require_no_former_member(request)
    record(actor, "request.drafted", saved(request), f"Drafted a request for {request.asks_for}.")
    return request


def letter_if_served(request: DataRequest, served_on: date) -> Contents:
    """Fills in the request's terms, without saving them."""
    rule = request_rule(request.case.sample.product.category.rule_set, request.kind)
    request.company = request.case.sample.product.company
    request.served_on, request.calendar = served_on, Agency.current().calendar
    request.working_days, request.citation = rule.working_days, rule.citation
    request.silence_is_violation = rule.silence_is_violation
    vars(request).pop("days", None)
    request.due_on = request.days.add(served_on, rule.working_days)
    return request_letter(LetterKind.REQUEST, request, dated=served_on)


@action
def serve_request(actor: User, request: DataRequest, *, by_post: bool = False, posted_on: date | None = None) -> None:
    """The day of service is day 0. A posted request is not known to be served until its posting is recorded."""
    case = _begin(actor, request, DataRequest.State.DRAFT)
    require_move(case, serving_move(request.kind))
    if request.company != case.sample.product.company:
        raise ValidationError("The responsible party has changed. Edit the draft, and check its address.")
    if posted_on:
        require_between("posted_on", posted_on, case.sample.purchased_on, "the purchase", today())
    elif not by_post and not request.email:
        raise ValidationError("The request has no email address. Add one, or serve it by post.")
    contents = letter_if_served(request, posted_on or today())
    request.state, request.is_known_served = DataRequest.State.OPEN, bool(posted_on)
    how = "by post" if by_post or posted_on else "by mail"
    summary = f"Served a request for {request.asks_for} {how} on {request.served_on}, due by {request.due_on}."
    record(actor, "request.served", request, summary, {"calendar": request.calendar, "days": request.working_days})
    letter = keep_letter(actor, contents)
    if not by_post and not posted_on:
        request.mail = mail_letter(letter, request.email, invitation=_invitation(actor, request))
        for colleague in set(contents.recipients) - {request.email}:
            mail_letter(letter, colleague)
    schedule(request, done_through=request.served_on)
    move_case(actor, case, serving_move(request.kind))


@action
def record_posting(actor: User, request: DataRequest, *, posted_on: date) -> None:
    """For a posted request, service is the date of mailing (17 CCR 94526)."""
    _begin(actor, request, DataRequest.State.OPEN)
    if request.is_known_served:
        raise ValidationError("This request is known to have been served.")
    assert request.served_on
    require_between("posted_on", posted_on, request.served_on, "the date of the letter", today())
    record(actor, "request.posted", request, f"Recorded that the request was posted on {posted_on}.")
    confirm_service(actor, request, posted_on)


def confirm_service(actor: User | None, request: DataRequest, served_on: date) -> None:
    """A request that left later than its letter says gets the full time all the same."""
    assert request.served_on
    assert request.due_on
    assert request.working_days
    request.is_known_served = True
    request.served_on = max(served_on, request.served_on)
    if (due_on := request.days.add(request.served_on, request.working_days)) > request.due_on:
        reason = f"The request was served on {long_date(served_on)}."
        move_deadline(actor, request, due_on, DeadlineChange.Cause.SERVICE, reason)
    else:
        schedule(request, done_through=request.served_on)
    drop_tasks(f"{request.topic} service")


@action
def correct_address(actor: User, request: DataRequest, *, email: str) -> None:
    """Later letters go to the new address. A request that is not known to be served is mailed again."""
    _begin(actor, request, DataRequest.State.OPEN, DataRequest.State.UNANSWERED)
    require_text("email", email)
    old, request.email = request.email, email.lower()
    saved(request)
    if old != request.email:
        revoke_invitations(actor, request.company, old)
    record(
        actor, "request.readdressed", request, f"Changed the request's address to {email}.", {"old": old, "new": email}
    )
    letters = request.letters.all() if request.is_known_served else request.letters.filter(kind=LetterKind.REQUEST)
    letter = letters.last()
    assert letter
    mail = mail_letter(letter, request.email, invitation=_invitation(actor, request))
    if not request.is_known_served:
        _withdraw_mail(request)
        request.mail = mail
        request.save()
    drop_tasks(f"{request.topic} service")
    for failed in Message.objects.filter(docket=request.docket, recipient=old, state=Message.State.FAILED):
        drop_tasks(f"message-{failed.pk} ")


@action
def invitation_to_enclose(actor: User, request: DataRequest) -> bytes:
    """A page for the envelope. It is not kept, since whoever holds its link can open the account."""
    _begin(actor, request, DataRequest.State.OPEN, DataRequest.State.UNANSWERED)
    if not request.email or not (link := _invitation(actor, request)):
        raise ValidationError("An invitation needs an email address that has no access to the portal yet.")
    document = Document("Your invitation to the portal", Agency.current().letterhead, f"Case {request.case}")
    document.paragraph(f"You can answer online. Open this address to set a password for {request.email}.")
    return document.notice("It works once, and expires two weeks after the due date", link).render()


@action
def withdraw_request(actor: User, request: DataRequest, *, reason: str) -> None:
    actor.require_role(*ENFORCERS)
    require_text("reason", reason)
    request.refresh_from_db()
    if request.state not in (DataRequest.State.DRAFT, DataRequest.State.OPEN):
        raise ValidationError("Only a draft or an open request can be withdrawn.")
    record(actor, "request.withdrawn", request, f"Withdrew the request for {request.asks_for}.", {"reason": reason})
    _withdraw_mail(request)
    if request.is_open and request.email and settings.HAS_MAIL_SERVER:
        product = request.case.sample.product
        body = (
            f"{Agency.current()} has withdrawn its request for {request.asks_for} for {product}. No answer is needed.\n"
        )
        queue_message(request.email, f"Request withdrawn: {product}", body, docket=request.docket)
    end_request(actor, request, DataRequest.State.WITHDRAWN)
    awaited = (DataRequest.State.OPEN, DataRequest.State.UNANSWERED)
    if request.served_on and not request.company.requests.filter(email=request.email, state__in=awaited).exists():
        revoke_invitations(actor, request.company, request.email)


def end_request(actor: User | None, request: DataRequest, state: str, *then: Move) -> None:
    """Stops the reminders, and the case's wait for this request."""
    was_open = request.is_open
    request.state, request.next_step_on = state, None
    request.save()
    withdraw_messages(request.topic)
    drop_tasks(f"{request.topic} ")
    request.extensionrequests.filter(decided_at=None).update(
        decided_at=timezone.now(), decision="The request has ended."
    )
    case = Case.objects.get(pk=request.case_id)
    moves = []
    if was_open and request.kind == RequestKind.EXPLANATION:
        moves = [Move.STOP_AWAITING_EXPLANATION]
    elif was_open and request.kind == RequestKind.FORMULATION and case.state == State.AWAITING_DATA:
        moves = [Move.STOP_AWAITING_DATA, *moves_to_catch_up(case)]
    move_case(actor, case, *moves, *then)
    request.case = case


def _withdraw_mail(request: DataRequest) -> None:
    if request.mail and request.mail.state == Message.State.QUEUED:
        request.mail.state = Message.State.WITHDRAWN
        request.mail.save()


def _begin(actor: User, request: DataRequest, *states: DataRequest.State) -> Case:
    actor.require_role(*ENFORCERS)
    request.refresh_from_db()
    request.case.sample.require_entrusted_to(actor)
    if request.state not in states:
        raise ValidationError(f"This cannot be done while the request is “{request.get_state_display()}”.")
    return request.case


def _require_no_former_member(request: DataRequest) -> None:
    """A request's invitation would let them back in."""
    if request.email in request.company.former_members():
        cause = "This person's access was withdrawn. Use another address, or have a supervisor invite them again."
        raise ValidationError({"email": cause})


def _invitation(actor: User, request: DataRequest) -> str:
    """Empty for an address that has access already."""
    if request.email in request.company.members():
        return ""
    _require_no_former_member(request)
    assert request.due_on
    return issue_invitation(actor, request.email, request.company, max((request.due_on - today()).days, 0) + VALID_DAYS)
