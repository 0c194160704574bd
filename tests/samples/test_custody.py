import shutil
import subprocess
from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from config.demo import products
from samples import custody
from samples.chain import custody_concerns, custody_report
from samples.holds import lift_hold, place_hold
from samples.labels import labels_pdf
from samples.registration import add_child_sample
from tests.pdfs import pdf_pages, pdf_text

GOOD = custody.Receipt("SEAL-4100", "intact", "Good")


def test_only_the_holder_releases_and_it_is_in_transit_until_accepted(story, office):
    sample = story().register().sample
    with pytest.raises(ValidationError, match="You do not hold"):
        custody.release_samples(office.chemist, [sample], office.second_chemist)
    custody.release_samples(office.inspector, [sample], office.chemist)
    assert sample.whereabouts == "In transit from Ines Ortega to Chen Wu"
    with pytest.raises(ValidationError, match="not released to you"):
        custody.accept_samples(office.second_chemist, {sample: GOOD})
    with pytest.raises(ValidationError, match="You do not hold"):
        custody.store_samples(office.inspector, [sample], office.place)
    custody.accept_samples(office.chemist, {sample: GOOD})
    assert (sample.whereabouts, custody_concerns(sample)) == ("With Chen Wu", [])


def test_many_samples_move_together_or_not_at_all(story, office):
    held, gone = story().register(), story().register().release()
    with pytest.raises(ValidationError):
        custody.release_samples(office.inspector, [held.sample, gone.sample], office.chemist)
    assert held.sample.receiver is None


def test_disposal_waits_for_the_case_and_for_every_hold(story, office):
    cleaner = story(products.GLASS_CLEANER).to_initial()
    aliquot = add_child_sample(office.chemist, cleaner.sample, kind="aliquot")
    hold = place_hold(office.inspector, cleaner.sample, reason="Litigation")
    for release in (cleaner.close, lambda: lift_hold(office.supervisor, hold, reason="Ended")):
        with pytest.raises(ValidationError, match="under a hold"):
            custody.dispose_of_samples(office.chemist, [aliquot], reason="Used up")
        release()
    custody.dispose_of_samples(office.chemist, [aliquot], reason="Used up")
    assert (aliquot.number, aliquot.whereabouts) == (f"{cleaner.sample}.1", "Disposed of")


def test_a_broken_seal_a_strange_seal_and_a_gap_reach_the_determination(story, office, clock):
    cleaner = story().register().release()
    clock.set("2026-03-09")
    custody.accept_samples(office.chemist, {cleaner.sample: custody.Receipt("OTHER", "broken", "Dented")})
    concerns = " ".join(cleaner.measure().verify().determine().determination.record["concerns"])
    for concern in ("a broken seal", "seal OTHER, but was released with seal SEAL-4100", "a gap in custody"):
        assert concern in concerns


def test_a_correction_is_a_new_entry_and_both_are_in_the_report(story, office):
    sample = story().register().release().sample
    custody.accept_samples(office.chemist, {sample: GOOD._replace(seal_number="SEAL-4010")})
    wrong = sample.custody.last()
    facts = {
        "reason": "Two digits swapped",
        "seal_number": "SEAL-4100",
        "seal": "intact",
        "happened_at": wrong.happened_at,
    }
    with pytest.raises(PermissionDenied):
        custody.correct_entry(office.inspector, wrong, **facts)
    custody.correct_entry(office.chemist, wrong, **facts)
    assert custody_concerns(sample) == []
    assert all(text in pdf_text(custody_report(sample)) for text in ("SEAL-4010", "of no. 3", "Two digits swapped"))


@pytest.mark.parametrize("days", [1, -2])
def test_an_entry_cannot_lie_in_the_future_or_before_the_last(story, office, days):
    with pytest.raises(ValidationError) as refused:
        custody.store_samples(
            office.inspector,
            [story().register().sample],
            office.place,
            happened_at=timezone.now() + timedelta(days=days),
        )
    assert list(refused.value.message_dict) == ["happened_at"]


def test_a_date_code_gives_the_date_of_manufacture(story, clock):
    assert story().register(date_code="24060", made_on=None).sample.made_on == date(2024, 2, 29)
    with pytest.raises(ValidationError, match="after the purchase"):
        story().register(date_code="26200", made_on=None)


def test_scanning_opens_the_next_action(story, office, signed_in):
    cleaner = story().register()
    pk = cleaner.sample.pk

    def scanned(user):
        return (
            signed_in(user).get("/search/", {"q": f"http://127.0.0.1:8000/s/{pk}/"}, follow=True).redirect_chain[-1][0]
        )

    assert scanned(office.inspector) == f"/samples/release/?selected={pk}"
    cleaner.release()
    assert scanned(office.chemist) == f"/samples/accept/?selected={pk}"
    cleaner.accept()
    assert scanned(office.chemist) == f"/laboratory/samples/{pk}/"
    cleaner.store()
    assert scanned(office.second_chemist) == f"/samples/retrieve/?selected={pk}"


@pytest.mark.skipif(
    not (shutil.which("pdftoppm") and shutil.which("zbarimg")), reason="pdftoppm or zbarimg is not installed."
)
@pytest.mark.parametrize("stock", ["printer", "sheet"])
def test_the_longest_label_scans_at_203_dpi(story, office, settings, tmp_path, stock):
    settings.SITE_URL = "https://airdocket.enforcement.example-valley-air-quality-district.example"
    parent = story(products.BRAKE_CLEANER.named("W" * 200, "明" * 200)).register(number="W" * 30).sample
    sample = add_child_sample(office.inspector, parent, kind="propellant-bag")
    (tmp_path / "label.pdf").write_bytes(labels_pdf([sample], stock))
    subprocess.run(["pdftoppm", "-r", "203", "-mono", "-singlefile", "label.pdf", "label"], cwd=tmp_path, check=True)
    scanned = subprocess.run(["zbarimg", "--quiet", "--raw", "label.pbm"], cwd=tmp_path, capture_output=True, text=True)
    assert scanned.stdout.strip() == f"{settings.SITE_URL}/s/{sample.pk}/"
    assert len(pdf_pages(labels_pdf([sample] * 10, stock))) == {"printer": 10, "sheet": 1}[stock]


def test_a_seal_found_broken_in_storage_is_a_concern(story, office):
    sample = story().register().release().accept().store().sample
    custody.retrieve_samples(office.chemist, [sample])
    entry = sample.custody.last()
    facts = {"seal_number": "SEAL-4100", "seal": "broken", "happened_at": entry.happened_at}
    custody.correct_entry(office.chemist, entry, reason="Torn", **facts)
    assert custody_concerns(sample) == [f"Chen Wu recorded a broken seal on {sample}."]


def test_calling_off_a_long_hand_over_leaves_its_gap(story, office, clock):
    clock.set("2026-04-02")
    sample = story().register().release().sample
    clock.set("2026-04-12", "11:00")
    custody.recall_samples(office.chemist, [sample], reason="It never came")
    assert custody_concerns(sample) == [
        f"A hand-over of {sample} was called off after 10 days, which is a gap in custody."
    ]


@pytest.mark.parametrize(("days", "cause"), [(2, "before the entry “Released"), (30, "before the purchase")])
def test_a_correction_keeps_the_chain_in_order(story, office, days, cause):
    bought = timezone.localdate() - timedelta(days=9)
    entry = story().register(purchased_on=bought).release().accept().sample.custody.last()
    facts = {"seal_number": "SEAL-4100", "seal": "intact", "happened_at": entry.happened_at - timedelta(days=days)}
    with pytest.raises(ValidationError, match=cause):
        custody.correct_entry(office.chemist, entry, reason="Entered late", **facts)
