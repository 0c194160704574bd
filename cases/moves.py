"""The only code that changes a case's state."""

from django.core.exceptions import ValidationError
from django.utils import timezone

from accounts.models import User
from cases.models import Case, DataRequest, StateChange
from cases.states import MOVES, Move, State
from records.audit import record
from rulebook.models import RequestKind


def require_move(case: Case, move: Move) -> None:
    """Reads the case afresh, so call it first in an action."""
    case.refresh_from_db()
    if not case.allows(move):
        raise ValidationError(f"You cannot {move.value} while the case is in the state “{case.get_state_display()}”.")


def move_case(actor: User | None, case: Case, *moves: Move) -> None:
    """Several moves make one change of state."""
    left = case.state
    for move in moves:
        if not case.allows(move):
            raise ValidationError(f"You cannot {move.value} while the case is in the state “{State(left).label}”.")
        case.state = MOVES[move][State(case.state)]
    if case.state != left:
        now = timezone.now()
        days = (now - case.state_since).total_seconds() / 86400
        StateChange.objects.create(case=case, case_opened_on=case.opened_on, left=left, days=days)
        case.state_since = now
        summary = f"The case moved from “{State(left).label}” to “{case.get_state_display()}”."
        record(actor, "case.moved", case, summary, {"old": left, "new": case.state})
    case.save()


def moves_to_catch_up(case: Case) -> list[Move]:
    """From the initial determination to where the case's requests and answers have already brought it."""
    waiting = set(DataRequest.objects.open().filter(case=case).values_list("kind", flat=True))
    if RequestKind.FORMULATION in waiting:
        return [Move.AWAIT_DATA]
    if case.sample.submissions.exists():
        return [Move.RECEIVE_DATA, *[Move.AWAIT_EXPLANATION] * (RequestKind.EXPLANATION in waiting)]
    return []
