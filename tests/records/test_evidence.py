"""The triggers, and what `verify` finds once someone has got past them."""

import io

import pytest
from django.conf import settings
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction

from calculations.models import Determination
from config.demo import products
from records.audit import chain_head
from records.canonical import sha256_of
from records.models import AuditEvent, StoredFile
from records.triggers import append_only_models, missing_triggers
from tests.furnishing import furnish


def verify(*arguments):
    out = io.StringIO()
    try:
        call_command("verify", *arguments, stdout=out)
    except SystemExit as stopped:
        return stopped.code, out.getvalue()
    return 0, out.getvalue()


def test_after_all_migrations_the_database_refuses_to_change_evidence(office):
    furnish(office, products.BRAKE_CLEANER, "Heptane")
    assert missing_triggers() == []
    filled = {
        model._meta.db_table: model._meta.pk.column for model, _ in append_only_models() if model.objects.exists()
    }
    kinds = {"custodyentry", "result", "submission", "determination", "notice", "letter", "auditevent"}
    assert kinds <= {table.partition("_")[2] for table in filled}
    for table, key in filled.items():
        for statement in (f"UPDATE {table} SET {key} = {key}", f"DELETE FROM {table}"):
            with pytest.raises(IntegrityError, match="evidence"), transaction.atomic():
                connection.cursor().execute(statement)


def reorder():
    first, second = AuditEvent.objects.filter(sequence__in=[5, 6])
    for event, sequence in ((first, 10**6), (second, 5), (AuditEvent(sequence=10**6), 6)):
        AuditEvent.objects.filter(sequence=event.sequence).update(sequence=sequence)


def rewrite_determination():
    text = Determination.objects.get().record_text.replace("42.4", "9.4")
    Determination.objects.update(record_text=text, sha256=sha256_of(text))


@pytest.mark.parametrize(
    ("damage", "finding"),
    [
        (lambda: AuditEvent.objects.filter(sequence=5).update(actor_name="Someone else"), "Audit event 5 was changed"),
        (lambda: AuditEvent.objects.filter(sequence=5).delete(), "missing between 4 and 6"),
        (reorder, "Audit event 5 does not follow"),
        (
            lambda: (settings.MEDIA_ROOT / StoredFile.objects.get().path).write_bytes(b"Forged"),
            "is missing or was changed",
        ),
        (rewrite_determination, "was changed"),
        (lambda: Determination.objects.update(verdict="complies"), "a result that its record does not hold"),
    ],
    ids=["changed", "removed", "reordered", "file", "record", "verdict"],
)
def test_verify_finds_damage(story, tampering, damage, finding):
    story().to_initial().ask()
    assert verify()[0] == 0
    with tampering():
        damage()
    status, report = verify()
    assert status == 1
    assert finding in report


def test_only_a_head_noted_earlier_shows_that_the_end_was_cut_off(story, tampering):
    story().register()
    head = "{}:{}".format(*chain_head())
    assert f"Chain head: {head}" in verify("--head", head)[1]
    with tampering():
        AuditEvent.objects.filter(sequence=chain_head()[0]).delete()
    assert (verify()[0], verify("--head", head)[0]) == (0, 1)
