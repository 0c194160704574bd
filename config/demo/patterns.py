"""A demo case as a pattern, from which copies with other dates, names and numbers are made quickly."""

import re
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import lru_cache
from typing import Any

from django.db import connection, models

from assays.models import Assay, Result, Verification
from calculations.models import Approval, Determination
from cases import models as cases
from formulations.models import Submission, SubmissionFile
from records.canonical import sha256_of
from records.models import AuditEvent
from rulebook.snapshot import current_rulebook
from samples.models import CustodyEntry, Hold, Sample

_NOTICE = "violations__case__sample"
# Each model with its way to the sample. A model comes after those that it refers to.
MODELS: dict[Any, str] = {
    Sample: "pk",
    Sample.staff.through: "sample",
    CustodyEntry: "sample",
    Hold: "sample",
    Assay: "sample",
    Result: "assay__sample",
    Verification: "assay__sample",
    Submission: "sample",
    SubmissionFile: "submission__sample",
    Determination: "sample",
    Approval: "determination__sample",
    cases.Case: "sample",
    cases.StateChange: "case__sample",
    cases.DataRequest: "case__sample",
    cases.Answer: "request__case__sample",
    cases.ExtensionRequest: "request__case__sample",
    cases.Notice: _NOTICE,
    cases.Worksheet: f"notice__{_NOTICE}",
    cases.Violation: "case__sample",
    cases.Outcome: f"notice__{_NOTICE}",
    cases.Installment: f"settlement__notice__{_NOTICE}",
    cases.Payment: f"settlement__notice__{_NOTICE}",
    cases.Letter: "",
}
_HASHED = {Submission: "content_text", Determination: "record_text"}
# A rule's own dates stay as they are.
_DATE = r'(?<!"made_from":")(?<!"made_before":")\d{4}-\d\d-\d\d'


class Copy:
    """What one copy puts in place of the pattern's values."""

    def __init__(self, days: int, words: dict[str, str], first_ids: dict[Any, int], product: int, company: int) -> None:
        self.shift, self.words, self.first_ids = timedelta(days=days), words, first_ids
        self.outside = {"product_id": product, "company_id": company, "mail_id": None}

    def text(self, parts: list[str]) -> str:
        filled = parts.copy()
        filled[1::2] = [self.words.get(word) or _shifted(word, self.shift) for word in parts[1::2]]
        return "".join(filled)


Column = Callable[[Copy], Any]


class Pattern:
    def __init__(self, case: cases.Case) -> None:
        self.case, sample = case, case.sample
        self.rows = {model: list(_rows_of(model, path, case)) for model, path in MODELS.items()}
        self.numbers = [row["number"] for model in (Sample, cases.Case, cases.Notice) for row in self.rows[model]]
        self.names = [sample.product.name, sample.product.company.name]
        hashes = [row["sha256"] for model in _HASHED for row in self.rows[model]]
        self._words = re.compile(f"({'|'.join([*map(re.escape, [*self.numbers, *self.names, *hashes]), _DATE])})")
        self._places = {
            model: {row["id"]: place for place, row in enumerate(rows)} for model, rows in self.rows.items()
        }
        self._columns = {model: [self._row(model, row) for row in rows] for model, rows in self.rows.items()}
        self._events = list(self._event_patterns())
        limits = current_rulebook().limits_for(sample.as_regulated())
        assert sample.made_on
        # Further back, another limit was in force.
        self.most_days = (sample.made_on - max(limit.made_from or date.min for limit in limits)).days

    def copy_rows(self, copy: Copy) -> Iterator[tuple[Any, list[Any]]]:
        for model, rows in self._columns.items():
            for row, (fixed, varying) in zip(self.rows[model], rows, strict=True):
                if model in _HASHED:
                    copy.words[row["sha256"]] = sha256_of(copy.text(self._words.split(row[_HASHED[model]])))
                values = fixed.copy()
                for index, column in varying:
                    values[index] = column(copy)
                yield model, values

    def copy_events(self, copy: Copy) -> Iterator[dict[str, Any]]:
        """Call it after `copy_rows`, which works out the hashes that events name."""
        for event, model, place, summary, details in self._events:
            yield event | {
                "at": event["at"] - copy.shift,
                "subject_id": copy.first_ids[model] + place,
                "docket": copy.first_ids[Sample],
                "summary": copy.text(summary),
                "details_text": copy.text(details),
            }

    def _event_patterns(self) -> Iterator[tuple[dict[str, Any], Any, int, list[str], list[str]]]:
        by_label = {model._meta.label_lower: model for model in MODELS}
        for event in AuditEvent.objects.filter(docket=self.case.docket).values():
            if model := by_label.get(event["subject_type"]):
                texts = (self._words.split(event[name]) for name in ("summary", "details_text"))
                yield dict(event), model, self._places[model][event["subject_id"]], *texts  # type: ignore[misc]

    def _row(self, model: Any, row: dict[str, Any]) -> tuple[list[Any], list[tuple[int, Column]]]:
        fields = model._meta.concrete_fields
        columns = [(index, self._column(model, field, row[field.attname])) for index, field in enumerate(fields)]
        fixed = [field.get_db_prep_save(row[field.attname], connection) for field in fields]
        return fixed, [(index, column) for index, column in columns if column]

    def _column(self, model: Any, field: Any, value: Any) -> Column | None:
        """How a copy gets its value, or None if it keeps the pattern's."""
        target = model if field.primary_key else field.related_model
        if value is None:
            return None
        if target in MODELS:
            place = self._places[target][value]
            return lambda copy: copy.first_ids[target] + place
        if field.attname in ("product_id", "company_id", "mail_id"):
            return lambda copy: copy.outside[field.attname]
        if isinstance(field, models.DateField):
            ops = connection.ops
            adapt: Any = (
                ops.adapt_datetimefield_value if isinstance(field, models.DateTimeField) else ops.adapt_datefield_value
            )
            return lambda copy: adapt(value - copy.shift)
        if field.name == "seal_number" and value:
            return lambda copy: f"SEAL-{copy.first_ids[Sample]:07}"
        if isinstance(value, str) and len(parts := self._words.split(value)) > 1:
            return lambda copy: copy.text(parts)
        return None


def _rows_of(model: Any, path: str, case: cases.Case) -> Any:
    own = models.Q(**{path: case.sample_id}) if path else models.Q(case=case) | models.Q(notice__violations__case=case)
    return model.objects.filter(own).distinct().order_by("pk").values()


@lru_cache(maxsize=1024)
def _shifted(day: str, shift: timedelta) -> str:
    return str(date.fromisoformat(day) - shift)
