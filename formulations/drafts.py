"""A draft is opened, filled from a file or pasted cells, and edited. Nothing here enters the audit trail."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError

from accounts.models import Company, User
from accounts.roles import ENFORCERS
from formulations.models import Draft, Submission
from formulations.reading.lines import DETAILS, FLAGS, Line, lines_from_file
from formulations.reading.reading import Reading, read_lines
from methods.declared.formulation import Formulation, Ingredient
from methods.inputs import MOST_ROWS
from methods.measures import plain
from records.checks import saved
from records.files import store_file
from records.models import StoredFile
from records.transactions import action
from rulebook.snapshot import current_rulebook
from samples.models import Sample

PRODUCT_FACTS = ("density_g_ml", "grams_per_use", "dilution_water")


def find_draft(user: User, sample: Sample, company: Company) -> Draft | None:
    return Draft.objects.visible_to(user).filter(sample=sample, company=company).first()


@action
def open_draft(actor: User, sample: Sample, company: Company) -> Draft:
    """The draft in progress or a new one, which starts from the last version submitted."""
    if not actor.is_manufacturer:
        actor.require_role(*ENFORCERS)
        sample.require_entrusted_to(actor)
    elif not Company.objects.visible_to(actor).contains(company):
        raise PermissionDenied("You do not answer for this company.")
    if draft := find_draft(actor, sample, company):
        return draft
    draft = Draft(sample=sample, company=company, typist=None if actor.is_manufacturer else actor)
    if last := Submission.objects.filter(sample=sample, company=company).last():
        draft.lines = [_line(each) for each in last.formulation.ingredients]
        for name in PRODUCT_FACTS:
            setattr(draft, name, getattr(last.formulation, name))
    return saved(draft)


def fill_draft(actor: User, draft: Draft, content: bytes, name: str = "") -> None:
    """Replaces the rows with those of a file or, without a name, of pasted cells. A bad file changes nothing."""
    lines = lines_from_file(content)
    source = store_file(actor, content, name) if name else None
    edit_draft(actor, draft, lines=lines, source=source)


@action
def edit_draft(
    actor: User,
    draft: Draft,
    *,
    revision: int | None = None,
    documents: Sequence[StoredFile] | None = None,
    **values: Any,
) -> None:
    """`revision` is the one that the actor saw."""
    _reload(actor, draft, revision)
    if len(values.get("lines", ())) > MOST_ROWS:
        raise ValidationError(f"A formulation can have {MOST_ROWS:,} ingredients at most.")
    for name, value in values.items():
        setattr(draft, name, value)
    draft.revision += 1
    saved(draft)
    if documents is not None:
        draft.documents.set(documents)


def read_draft(draft: Draft) -> Reading:
    return read_lines(draft.lines, current_rulebook())


def as_formulation(reading: Reading, facts: Mapping[str, Any]) -> Formulation:
    """Refuses a reading with a problem that must be mended."""
    if obstacles := reading.obstacles:
        raise ValidationError([str(problem) for problem in obstacles[:20]])
    product = {name: facts.get(name) for name in PRODUCT_FACTS}
    return Formulation.read({"ingredients": [row.as_json() for row in reading.rows], **product})


def take_draft(actor: User, draft: Draft, revision: int | None) -> tuple[Formulation, list[StoredFile]]:
    """Removes the draft, for the action that submits it."""
    _reload(actor, draft, revision)
    formulation = as_formulation(read_draft(draft), vars(draft))
    files = [*filter(None, [draft.source]), *draft.documents.all()]
    Draft.objects.filter(pk=draft.pk).delete()
    return formulation, files


def _reload(actor: User, draft: Draft, revision: int | None) -> None:
    if not Draft.objects.visible_to(actor).contains(draft):
        raise ValidationError("This draft has been submitted, or is no longer yours to change.")
    draft.refresh_from_db()
    if revision not in (None, draft.revision):
        raise ValidationError("The draft was changed in another window, or by a colleague. Check it, and go on.")


def _line(ingredient: Ingredient) -> Line:
    amount = " - ".join(dict.fromkeys(map(plain, (ingredient.min_percent, ingredient.max_percent))))
    given = ingredient.model_dump(exclude_defaults=True, include={*FLAGS, *DETAILS})
    details = {name: "yes" if value is True else str(value) for name, value in given.items()}
    return {"name": ingredient.name, "cas": ingredient.cas or "", "amount": amount, **details}
