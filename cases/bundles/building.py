"""A bundle is ordered with one click, and built by a worker, file by file."""

import hashlib
import io
import logging
import tempfile
import zipfile
from datetime import timedelta
from typing import IO

from celery import current_app
from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from accounts.models import Agency, User
from accounts.roles import ENFORCERS
from cases.bundles.contents import Item, items_of
from cases.models import Bundle, Case
from formulations.submissions import CONFIDENTIAL
from records.audit import chain_head, record
from records.files import store_file
from records.models import StoredFile
from records.pdf.document import Document
from records.transactions import action
from samples.chain import sample_facts

logger = logging.getLogger(__name__)

MANIFEST = "SHA256SUMS"
_LEASE = timedelta(minutes=5)
_MOST_ATTEMPTS = 3
_CHUNK = 1024 * 1024


@action
def order_bundle(actor: User, case: Case, *, is_public: bool) -> Bundle:
    actor.require_role(*ENFORCERS)
    if not is_public:
        case.sample.require_entrusted_to(actor)
    bundle = Bundle.objects.create(case=case, is_public=is_public, ordered_by=actor)
    record(actor, "bundle.ordered", bundle, f"Ordered: {bundle}.")
    transaction.on_commit(_wake_a_worker, robust=True)
    return bundle


def _wake_a_worker() -> None:
    current_app.send_task("cases.tasks.build_bundles", retry=False)


def unfinished_bundles() -> QuerySet[Bundle]:
    """Those that no living worker has in hand."""
    return Bundle.objects.filter(Q(worked_at=None) | Q(worked_at__lt=timezone.now() - _LEASE), file=None, error="")


def build_bundle(bundle: Bundle) -> None:
    if not unfinished_bundles().filter(pk=bundle.pk).update(worked_at=timezone.now(), attempts=F("attempts") + 1):
        return
    row = Bundle.objects.filter(pk=bundle.pk)
    try:
        if bundle.attempts >= _MOST_ATTEMPTS:
            raise ValidationError("The worker stopped each time that it tried. Tell the administrator.")
        with tempfile.TemporaryFile() as file:
            _write_archive(bundle, file)
            name = f"{'public-records' if bundle.is_public else 'evidence'}-{bundle.case}.zip"
            _finish(bundle, store_file(bundle.ordered_by, File(file), name))
    except ValidationError as error:
        row.update(error=" ".join(error.messages))
    except OSError as error:
        logger.exception("Bundle %s could not be built.", bundle.pk)
        row.update(error=f"A file could not be read or written: {error.strerror}. Run verify.")


@action
def _finish(bundle: Bundle, file: StoredFile) -> None:
    Bundle.objects.filter(pk=bundle.pk).update(file=file)
    record(None, "bundle.built", bundle, f"Built: {bundle}.", {"sha256": file.sha256})


def _write_archive(bundle: Bundle, out: IO[bytes]) -> None:
    items = list(items_of(bundle.case))
    included = [each for each in items if not (each.is_claimed if bundle.is_public else each.is_extract)]
    withheld = [each for each in items if each.is_claimed and bundle.is_public]
    hashes = {}
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for done, item in enumerate(included, 1):
            hashes[item.path] = _add(archive, item.path, item.content() if callable(item.content) else item.content)
            progress = {"files_done": done, "files_total": len(included), "worked_at": timezone.now()}
            Bundle.objects.filter(pk=bundle.pk).update(**progress)
        hashes["index.pdf"] = _add(archive, "index.pdf", _index(bundle, included, withheld))
        _add(archive, MANIFEST, "".join(f"{digest}  {path}\n" for path, digest in hashes.items()).encode())


def _add(archive: zipfile.ZipFile, path: str, content: StoredFile | bytes) -> str:
    digest = hashlib.sha256()
    source = io.BytesIO(content) if isinstance(content, bytes) else content.open()
    with source, archive.open(path, "w", force_zip64=True) as member:
        while chunk := source.read(_CHUNK):
            digest.update(chunk)
            member.write(chunk)
    if isinstance(content, StoredFile) and digest.hexdigest() != content.sha256:
        raise ValidationError(f"Stored file {content.pk} no longer matches its hash. Run verify.")
    return digest.hexdigest()


def _index(bundle: Bundle, included: list[Item], withheld: list[Item]) -> bytes:
    agency, case = Agency.current(), bundle.case
    banner = CONFIDENTIAL if any(each.is_claimed for each in included) else ""
    document = Document(str(bundle), agency.letterhead, case.number, banner)
    facts = [("State", case.get_state_display()), ("Built", f"{agency.today}, for {bundle.ordered_by}")]
    document.facts([*sample_facts(case.sample), *facts, ("Audit chain's head", "{}:{}".format(*chain_head()))])
    document.heading("Contents").table(["What", "File"], [[each.description, each.path] for each in included])
    if bundle.is_public:
        document.heading("Withheld as claimed confidential (17 CCR 91000-91022)")
        document.table(["What"], [[each.description] for each in withheld], empty="Nothing is withheld.")
    document.heading("How to check this bundle").bullets(
        [
            f"In the unpacked folder, run: sha256sum -c {MANIFEST}",
            "Each determination's record.json holds its inputs, the rulebook rows used and every step, so that it "
            "can be worked again by hand. Its SHA-256 hash is the one printed on its report.",
            "In audit/events.jsonl, the SHA-256 hash of each line's text is that line's hash.",
        ]
    )
    return document.render()
