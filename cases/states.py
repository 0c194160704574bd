"""A case's states, and every move between them."""

from enum import Enum

from django.db import models


class State(models.TextChoices):
    TESTING = "testing", "In testing"
    INITIAL = "initial", "Initial determination"
    AWAITING_DATA = "awaiting-data", "Awaiting data"
    VERIFICATION = "verification", "Verification"
    AWAITING_EXPLANATION = "awaiting-explanation", "Awaiting explanation"
    FINAL = "final", "Final determination"
    ENFORCEMENT = "enforcement", "Enforcement"
    CLOSED = "closed", "Closed"


class Move(Enum):
    """Each value completes the sentence "You cannot…"."""

    DETERMINE = "make an initial determination"
    RETEST = "order a retest"
    ASK = "serve a request"
    AWAIT_DATA = "ask for formulation data"
    RECEIVE_DATA = "take in a formulation"
    AWAIT_EXPLANATION = "ask for an explanation"
    STOP_AWAITING_DATA = "stop waiting for data"
    STOP_AWAITING_EXPLANATION = "stop waiting for an explanation"
    PROPOSE_FINAL = "make a final determination"
    DECIDE_FINAL = "approve a final determination"
    RETURN_FINAL = "send a final determination back"
    ENFORCE = "record a violation"
    UNDO_ESCALATION = "undo an escalation"
    CLOSE = "close it"
    REOPEN = "reopen it"


T, I, D, V, X, F, E, C = State  # noqa: E741


def _stay(*states: State) -> dict[State, State]:
    return {state: state for state in states}


# From each state in which a move is allowed, the state that it leads to.
MOVES: dict[Move, dict[State, State]] = {
    Move.DETERMINE: {T: I} | _stay(I, D, V, X, E),
    Move.RETEST: {I: T} | _stay(D, V, X, E),
    Move.ASK: _stay(T, I, D, V, X, F, E),
    Move.AWAIT_DATA: {I: D, V: D} | _stay(T, E),
    Move.RECEIVE_DATA: {I: V, D: V, F: V} | _stay(T, V, X, E, C),
    Move.AWAIT_EXPLANATION: {V: X} | _stay(E),
    Move.STOP_AWAITING_DATA: {D: I} | _stay(T, I, V, X, F, E, C),
    Move.STOP_AWAITING_EXPLANATION: {X: V} | _stay(T, I, D, V, F, E, C),
    Move.PROPOSE_FINAL: {I: F, V: F} | _stay(E),
    Move.DECIDE_FINAL: _stay(F, E),
    Move.RETURN_FINAL: {F: I} | _stay(E),
    Move.ENFORCE: dict.fromkeys((T, I, D, V, X, F, E), E),
    Move.UNDO_ESCALATION: {E: T},
    Move.CLOSE: dict.fromkeys((T, I, V, F, E), C),
    Move.REOPEN: {C: T},
}
