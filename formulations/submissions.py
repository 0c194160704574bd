"""A formulation is certified, kept with its copy of record, and opened only with a trace."""

from collections.abc import Sequence
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils import timezone

from accounts.models import Agency, Company, User
from formulations.models import Submission, SubmissionFile
from methods.declared.formulation import LVP_BASES, Formulation, Ingredient
from methods.measures import plain
from records.audit import record
from records.canonical import canonical_json, sha256_of
from records.checks import require_text, saved
from records.files import store_file
from records.models import StoredFile
from records.pdf.document import Document
from records.transactions import action
from samples.models import Sample

CERTIFICATION = (
    "I certify that this formulation is true, accurate and complete, and that I may submit it for the company. "
    "I know that a false statement can bring penalties."
)
CONFIDENTIAL = "CONFIDENTIAL: claimed as a trade secret"
OPENED = "confidential.opened"


class Claim(NamedTuple):
    """A claim of confidentiality (17 CCR 91000-91022)."""

    scope: str
    contact: str = ""


@action
def record_submission(
    actor: User, sample: Sample, company: Company, formulation: Formulation, claim: Claim, files: Sequence[StoredFile]
) -> Submission:
    """For the action that answers a request, which has checked the actor."""
    _check(claim, formulation)
    submission = Submission(
        sample=sample,
        company=company,
        version=sample.submissions.count() + 1,
        claim=claim.scope,
        contact=claim.contact,
        submitted_by=actor,
        submitted_at=timezone.now(),
    )
    submission.content_text = canonical_json(
        {
            "sample": sample.number,
            "company": company.name,
            "version": submission.version,
            "formulation": formulation.model_dump(exclude_defaults=True),
            "claim": claim._asdict(),
            "files": [{"name": file.name, "sha256": file.sha256} for file in files],
            "submitted_by": [actor.name, actor.email],
            "submitted_at": submission.submitted_at,
            "certification": CERTIFICATION if actor.is_manufacturer else None,
        }
    )
    submission.sha256 = sha256_of(submission.content_text)
    name = f"formulation-{sample.number}-v{submission.version}.pdf"
    submission.copy_of_record = store_file(actor, _copy_of_record(submission), name)
    saved(submission)
    SubmissionFile.objects.bulk_create(SubmissionFile(submission=submission, file=file) for file in files)
    summary = f"Received version {submission.version} of the formulation."
    record(actor, "formulation.submitted", submission, summary, {"sha256": submission.sha256, "claim": claim.scope})
    return submission


def note_opening(actor: User, subject: Model, what: str) -> None:
    """Call it wherever staff are shown claimed data, before they are shown."""
    if not actor.is_manufacturer:
        record(actor, OPENED, subject, f"Opened confidential data: {what}.")


def ingredient_cells(ingredient: Ingredient) -> list[str]:
    """Name, CAS number, amount and what else was declared."""
    basis = ingredient.lvp_basis and LVP_BASES[ingredient.lvp_basis].lower()
    notes = [
        *(flag for flag in ("fragrance", "propellant", "solid", "exempt") if getattr(ingredient, flag)),
        basis and f"{plain(ingredient.lvp_percent)} % LVP-VOC ({basis})",
        f"{plain(ingredient.water_percent)} % water" if ingredient.water_percent else "",
        f"bin {ingredient.bin}" if ingredient.bin else "",
        "confidential" if ingredient.confidential else "",
    ]
    amount = " to ".join(dict.fromkeys(map(plain, (ingredient.min_percent, ingredient.max_percent))))
    return [ingredient.name, ingredient.cas or "", amount, ", ".join(filter(None, notes))]


def add_ingredients(document: Document, ingredients: Sequence[Ingredient]) -> None:
    header = ["Ingredient", "CAS number", "Weight %", "Declared as"]
    document.table(header, map(ingredient_cells, ingredients), figures=[2])


def product_facts(formulation: Formulation) -> list[tuple[str, str]]:
    facts = {
        "Density": (formulation.density_g_ml, "g/mL"),
        "Weight of one use": (formulation.grams_per_use, "g"),
        "Least dilution": (formulation.dilution_water, "parts of water to one of product"),
    }
    return [(label, f"{plain(value)} {unit}") for label, (value, unit) in facts.items() if value is not None]


def _check(claim: Claim, formulation: Formulation) -> None:
    is_marked = any(each.confidential for each in formulation.ingredients)
    if claim.scope == Submission.Claim.MARKED and not is_marked:
        raise ValidationError({"claim": "No ingredient is marked as confidential. Mark some, or choose otherwise."})
    if claim.scope == Submission.Claim.NONE and is_marked:
        raise ValidationError({"claim": "Some ingredients are marked as confidential. Claim them, or unmark them."})
    if claim.scope != Submission.Claim.NONE:
        require_text("contact", claim.contact)


def _copy_of_record(submission: Submission) -> bytes:
    agency, content = Agency.current(), submission.content
    banner = CONFIDENTIAL if submission.is_confidential else ""
    document = Document("Formulation: copy of record", agency.letterhead, submission.sample.number, banner)
    received = f"{submission.submitted_at.astimezone(agency.zone):%Y-%m-%d %H:%M:%S %Z}"
    document.facts(
        [
            ("Product", submission.sample.product),
            ("Company", submission.company),
            ("Version", submission.version),
            (
                "Submitted" if content["certification"] else "Entered by staff",
                f"{received}, by {submission.submitted_by}",
            ),
            ("Claim", submission.get_claim_display()),
            ("Contact for the claim", submission.contact),
            *product_facts(submission.formulation),
            ("SHA-256 of the record", submission.sha256),
        ]
    )
    add_ingredients(document.heading("Ingredients"), submission.formulation.ingredients)
    if content["files"]:
        document.heading("Files").table(["Name", "SHA-256"], [list(file.values()) for file in content["files"]])
    if content["certification"]:
        document.heading("Certification").paragraph(content["certification"])
    return document.render()
