from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, connection, transaction

from accounts.models import today
from administration.actions import save_entry
from assays.analysis import VerifiedAnalysis, assays_of
from assays.models import AcceptanceLimit, Assay, Result
from assays.quality import file_method_approval, open_batch, record_check
from assays.recording import correct_assay, record_assay, reject_assay, verify_assays, work_sheet
from assays.report import laboratory_report
from config.demo import products
from methods.refusal import Refusal
from records.files import store_file
from rulebook.models import TestMethod
from tests.pdfs import pdf_text

QUALIFIED = products.compounds({"67-64-1": "<0.00005", "108-88-3": "ND", "64-17-5": "0", "67-56-1": ""})


@pytest.fixture
def at_bench(story):
    return story().register().release().accept()


def keys(story):
    return VerifiedAnalysis.of(assays_of(story.sample)).as_keys()


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("kind", "readings", "shown", "replicates"),
    [
        (
            "total-volatiles",
            {"dishes": [{"empty_g": 1, "with_sample_g": 1.5, "dried_g": dried} for dried in ("1.10", "1.11")]},
            "79.0 %",
            "80.0, 78.0 (spread 2.0)",
        ),
        ("density", {"cups": [{"volume_ml": 80, "empty_g": 200, "filled_g": 300}]}, "1.25 g/mL", ""),
        ("propellant", {"full_g": 500, "vented_g": "479.5", "empty_g": 100}, "379.50 g", ""),
        (
            "compounds",
            {
                "compounds": [{"cas": "67-64-1", "area": 300, "response_factor": 2}],
                "vial": {"sample_g": 4, "internal_g": 1, "internal_area": 100},
            },
            *("37.5 %", ""),
        ),
    ],
)
def test_bench_sheets_compute_from_raw_readings(kind, readings, shown, replicates):
    finding = work_sheet(kind, readings)[0][0]
    assert (finding.shown, finding.replicates_shown) == (shown, replicates)


def test_an_impossible_weighing_is_refused_at_its_field(at_bench, signed_in):
    typed = {"dishes[1].empty_g": "1.3", "dishes[1].with_sample_g": "1.8", "dishes[1].dried_g": "1.9"}
    page = signed_in(at_bench.office.chemist).post(f"/laboratory/samples/{at_bench.sample.pk}/total-volatiles/", typed)
    assert list(page.context["form"].errors) == ["dishes[1].dried_g"]
    assert 'value="1.9"' in page.text


def test_qualified_results_stay_distinct_and_a_retest_inherits_nothing(at_bench):
    at_bench.measure(QUALIFIED).verify()
    text = pdf_text(laboratory_report(at_bench.sample))
    for line in (
        "Acetone (67-64-1) <0.00005 %",
        "Toluene (108-88-3) ND",
        "Ethanol (64-17-5) 0 %",
        "Methanol (67-56-1) Not reported",
    ):
        assert line in text
    at_bench.measure(products.compounds({"67-64-1": "0.2"}), purpose="retest").verify()
    assert str(Result.objects.latest("pk")) == "Acetone (67-64-1): 0.2 %"
    assert {each["cas"]: each["percent"] for each in keys(at_bench)["compounds"]} == {
        "67-64-1": "0.2",
        "108-88-3": "0",
        "64-17-5": "0",
    }


def test_water_by_two_methods_is_kept_for_averaging_until_a_retest(at_bench):
    by_gc = TestMethod.objects.get(code="astm-d3792")
    at_bench.measure({"water": {"percent": 3}}).measure({"water": {"percent": 5}}, test_method=by_gc).verify()
    assert keys(at_bench)["water_percent"] == ["3", "5"]
    assert keys(at_bench.measure({"water": {"percent": 7}}, purpose="retest").verify())["water_percent"] == ["7"]


def test_a_correction_counts_once_verified_and_keeps_the_old_value(at_bench):
    at_bench.measure({"water": {"percent": 4}}).verify()
    correct_assay(
        at_bench.office.chemist, Assay.objects.get(), {"percent": "0.4"}, at_bench.run("water", note="A slipped point")
    )
    assert keys(at_bench)["water_percent"] == ["4"]
    assert keys(at_bench.verify())["water_percent"] == ["0.4"]
    assert [(each.status, str(each.results.get())) for each in assays_of(at_bench.sample)] == [
        ("Corrected", "Water: 4 %"),
        ("Verified", "Water: 0.4 %"),
    ]


def test_nobody_verifies_their_own_work_and_a_rejected_result_counts_for_nothing(at_bench):
    at_bench.measure({"water": {"percent": 4}})
    with pytest.raises(PermissionDenied, match="their own work"):
        verify_assays(at_bench.office.chemist, [Assay.objects.get()])
    reject_assay(at_bench.office.supervisor, Assay.objects.get(), reason="Wet solvent")
    assert keys(at_bench) == {}


def test_a_verified_result_cannot_be_changed_by_any_road(at_bench, signed_in):
    at_bench.measure({"water": {"percent": 4}}).verify()
    client, assay = signed_in(at_bench.office.chemist), Assay.objects.get()
    assert client.post(assay.get_absolute_url(), {"value": 1}).status_code == 405
    assert {send(f"/api/v1/assays/{assay.pk}/").status_code for send in (client.patch, client.put, client.delete)} == {
        405
    }
    changes = [
        lambda: Result.objects.update(value=1),
        lambda: Assay.objects.update(readings_text="{}"),
        lambda: connection.cursor().execute("DELETE FROM assays_result"),
        lambda: connection.cursor().execute("UPDATE assays_verification SET accepted = FALSE"),
    ]
    for change in changes:
        with pytest.raises(IntegrityError, match="evidence"), transaction.atomic():
            change()
    assert Result.objects.get().value == 4


def test_only_someone_who_has_held_the_sample_enters_results(at_bench):
    with pytest.raises(ValidationError, match="You have not held"):
        record_assay(at_bench.office.second_chemist, at_bench.sample, "water", {"percent": 1}, at_bench.run("water"))


@pytest.mark.parametrize(("value", "passes"), [("26.5", True), ("26.51", False)])
def test_a_failed_check_blocks_verification_until_a_reason_is_recorded(at_bench, value, passes):
    office, control = at_bench.office, AcceptanceLimit()
    save_entry(office.chemist, control, kind="control", name="Check", target=Decimal(25), tolerance=Decimal("1.5"))
    batch = open_batch(office.chemist, name="Monday")
    assert record_check(office.chemist, batch, limit=control, value=Decimal(value)).passed == passes
    at_bench.measure({"water": {"percent": 4}}, batch=batch)
    if not passes:
        with pytest.raises(ValidationError, match="failed a check"):
            at_bench.verify()
    verify_assays(office.second_chemist, [Assay.objects.get()], reason="" if passes else "The standard had expired.")
    assert ("The standard had expired." in pdf_text(laboratory_report(at_bench.sample))) != passes


def test_an_alternative_method_for_a_coating_needs_two_approvals(story):
    paint = story(products.LATEX_PAINT).register().release().accept()
    method = TestMethod.objects.create(
        code="nir", title="Near infrared", assay_kinds=["water"], citation="x", is_alternative=True
    )
    for authority, missing in (("agency", "the agency and US EPA"), ("us-epa", "from US EPA")):
        with pytest.raises(ValidationError, match=missing):
            paint.measure({"water": {"percent": 4}}, test_method=method)
        letter = store_file(None, b"approved", "letter.pdf")
        file_method_approval(
            paint.office.supervisor, test_method=method, authority=authority, approved_on=today(), file=letter
        )
    assert paint.measure({"water": {"percent": 4}}, test_method=method).sample.assays.count() == 1


def test_wrong_facts_of_a_test_are_refused(at_bench):
    with pytest.raises(ValidationError, match="in the future"):
        at_bench.measure({"water": {"percent": 4}}, performed_on=today() + timedelta(days=1))
    with pytest.raises(Refusal, match="add up to 110"):
        at_bench.measure(products.compounds({"67-64-1": "60", "108-88-3": "50"}))
    assert not Assay.objects.exists()


def test_a_retest_that_moves_a_solvent_to_another_bin_counts_it_once(at_bench):
    at_bench.measure(products.compounds({products.ACETONE: "44", 6: "12"})).verify()
    at_bench.measure(products.compounds({7: "12"}), purpose="retest").verify()
    assert keys(at_bench)["compounds"] == [{"cas": products.ACETONE, "percent": "44"}, {"bin": 7, "percent": "12"}]


def test_correcting_a_pending_correction_replaces_the_original(at_bench, office):
    original = at_bench.measure({"water": {"percent": 1}}).verify().sample.assays.get()
    slip = correct_assay(office.chemist, original, {"percent": 40}, at_bench.run("water", note="Misread"))
    correct_assay(office.chemist, slip, {"percent": 4}, at_bench.run("water", note="Mistyped"))
    assert [each.status for each in assays_of(at_bench.sample)] == ["Verified", "Corrected", "Awaiting verification"]
    assert [each.status for each in assays_of(at_bench.verify().sample)] == ["Corrected", "Corrected", "Verified"]


def test_a_correction_cannot_shed_its_failed_batch(at_bench, office):
    batch = open_batch(office.chemist, name="Monday")
    blank = AcceptanceLimit.objects.create(kind="blank", name="Solvent blank", tolerance=Decimal("0.1"))
    record_check(office.chemist, batch, limit=blank, value=Decimal(9))
    original = at_bench.measure({"water": {"percent": 4}}, batch=batch).sample.assays.get()
    correction = correct_assay(office.chemist, original, {"percent": 4}, at_bench.run("water", note="No batch"))
    with pytest.raises(ValidationError, match="Monday failed a check"):
        verify_assays(office.second_chemist, [correction])


def test_a_test_cannot_be_dated_before_its_analyst_held_the_sample(story):
    late = story().register(purchased_on=today() - timedelta(days=9)).release().accept()
    with pytest.raises(ValidationError, match="before you first held"):
        late.measure(performed_on=today() - timedelta(days=1))
