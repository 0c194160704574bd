"""Works every stored determination again, from its own inputs and rulebook rows."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.db.models import Model, OuterRef, QuerySet, Subquery

from calculations.determinations import headline_of
from calculations.models import Determination
from formulations.models import Submission
from methods.calculator import METHODS, answer_or_error
from methods.rules import Rulebook
from records.canonical import sha256_of
from records.models import AuditEvent


class Finding(NamedTuple):
    message: str
    is_damage: bool


def verify_determinations() -> Iterator[Finding]:
    for determination in _with_audited_hash(Determination).iterator(chunk_size=500):
        name = f"Determination {determination.pk}"
        if not _is_intact(determination, determination.record_text):
            yield Finding(f"{name} was changed.", True)
            continue
        calculations = determination.record["calculations"]
        headline = headline_of([each["answer"]["results"] for each in calculations])
        if any(getattr(determination, column) != value for column, value in headline.items()):
            yield Finding(f"{name} shows a result that its record does not hold.", True)
        for each in calculations:
            if _worked_again(each) != each["answer"]["results"]:
                is_same_method = METHODS[each["entry"]["method"]].version == each["method_version"]
                yield Finding(
                    f"{name} does not follow from its inputs." if is_same_method else f"{name}.", is_same_method
                )
    for submission in _with_audited_hash(Submission).iterator(chunk_size=500):
        if not _is_intact(submission, submission.content_text):
            yield Finding(f"Formulation {submission.pk} was changed.", True)


def _with_audited_hash(model: type[Model]) -> QuerySet[Any]:
    """The chain holds each row's hash, so a row cannot be rewritten together with its own."""
    events = AuditEvent.objects.filter(subject_type=model._meta.label_lower, subject_id=OuterRef("pk"))
    return model._default_manager.annotate(audited=Subquery(events.order_by("sequence").values("details_text")[:1]))


def _is_intact(row: Any, text: str) -> bool:
    return bool(sha256_of(text) == row.sha256 and row.sha256 in (row.audited or ""))


def _worked_again(calculation: dict[str, Any]) -> dict[str, Any] | None:
    return answer_or_error(calculation["entry"], Rulebook.from_json(calculation["rules"])).get("results")
