from dataclasses import replace
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from assays.models import AcceptanceLimit
from assays.quality import open_batch, record_check
from assays.recording import correct_assay, record_assay
from calculations.reports import report_of
from calculations.verification import verify_determinations
from cases.closing import close_case, reopen_case
from cases.determinations import actions
from config.demo import products
from methods.m310.voc import Voc
from rulebook.actions import correct_row
from rulebook.models import Category, Limit
from samples.custody import correct_entry
from samples.registration import add_child_sample
from tests.pdfs import pdf_text


@pytest.mark.parametrize(
    ("specimen", "headline", "verdict"),
    [
        (products.BRAKE_CLEANER, "42.4 %", "exceeds"),
        (products.GLASS_CLEANER, "2.5 %", "complies"),
        (products.DRYER_SHEETS, "0.041 g", "complies"),
        (products.THINNER, "22 g/L", "complies"),
        (products.FLOOR_POLISH, "0.7 %", "complies"),
        (products.ANTIPERSPIRANT, "42.0 %", "exceeds"),
        (products.SPRAY_PAINT, "0.87 g O₃/g", "exceeds"),
        (products.LATEX_PAINT, "126 g/L", "exceeds"),
        (products.PAINT_STRIPPER, "264 g/L", "no-limit"),
    ],
    ids=lambda each: getattr(each, "category", ""),
)
def test_a_case_chooses_its_method(story, specimen, headline, verdict):
    case = story(specimen).to_initial().case
    assert f": {headline}" in case.determination.headline
    assert (case.state, case.verdict) == ("initial", verdict)


def test_a_method_31_sheet_can_count_chlorinated_hydrocarbons(story):
    # Volatiles average 91.877 % and water 8.079 %, at 1.15847 g/mL: 83.80 % is 971 g/L.
    sheet = products.PAINT_STRIPPER.assays["method-31"] | {"chlorinated_count_as_voc": True}
    stripper = story(products.PAINT_STRIPPER).register().release().accept().measure({"method-31": sheet})
    assert "971 g/L" in stripper.verify().determine().case.determination.headline


@pytest.mark.parametrize(
    ("volatiles", "shown", "verdict"),
    [("98.9", "2.9", "complies"), ("99", "3.0", "complies"), ("99.05", "3.0", "complies"), ("99.1", "3.1", "exceeds")],
)
def test_screen_api_and_pdf_agree_at_the_limit(story, signed_in, volatiles, shown, verdict):
    cleaner = (
        story(products.GLASS_CLEANER)
        .register()
        .release()
        .accept()
        .measure(products.measured(volatiles, "96"))
        .verify()
        .determine()
    )
    determination, client = cleaner.determination, signed_in(cleaner.office.inspector)
    served = client.get(f"/api/v1/determinations/{determination.pk}/").json()
    assert (served["value"], served["verdict"]) == (shown, verdict)
    for text in (client.get(determination.get_absolute_url()).text, pdf_text(report_of(determination).read())):
        assert f"VOC: {shown} %, against a limit of 3 %" in text
        assert verdict.capitalize() in text


def test_correcting_water_outdates_the_determination_and_leaves_its_report(story, office, signed_in):
    cleaner = story().to_initial()
    first, client = cleaner.determination, signed_in(office.chemist)
    issued = report_of(first).read()
    correct_assay(
        office.chemist, cleaner.sample.assays.get(kind="water"), {"percent": 4}, cleaner.run("water", note="Misread")
    )
    page = client.get(cleaner.verify().determination.get_absolute_url()).text
    assert "Outdated" in page
    assert "Make a new one" in page
    assert cleaner.determine().case.determination.value == Decimal("39.0")  # 0.95 × (100 − 4 − 55) = 38.95
    assert report_of(first).read() == issued


def test_a_determination_waits_for_every_result_and_refuses_an_impossible_analysis(story):
    cleaner = story(products.GLASS_CLEANER).register().release().accept().measure({"water": {"percent": 70}})
    with pytest.raises(ValidationError, match="awaits verification"):
        cleaner.determine()
    with pytest.raises(ValidationError, match="still needed for total volatiles"):
        cleaner.verify().determine()
    with pytest.raises(ValidationError, match="The analysis is impossible"):
        cleaner.measure({"total-volatiles": {"percent": 60}}).verify().determine()


def test_a_coating_is_judged_with_its_thinner(story, office):
    paint = story(products.LATEX_PAINT).register().release().accept()
    paint.measure(products.measured("28", "0") | {"density": {"g_ml": "1.2"}})
    thinner = add_child_sample(office.chemist, paint.sample, kind="part", mix_volume=Decimal("0.25"))
    for kind, readings in (products.measured("100", "0") | {"density": {"g_ml": "0.78"}}).items():
        record_assay(office.chemist, thinner, kind, readings, paint.run(kind))
    assert paint.verify().determine().determination.value == 425  # (4 × 336 + 780) / 5


def test_a_final_determination_needs_a_confirmed_limit_and_a_second_person(story, office):
    cleaner = story().to_initial()
    final = actions.propose_final_determination(office.supervisor, cleaner.case, basis="laboratory")
    with pytest.raises(PermissionDenied, match="their own work"):
        cleaner.approve()
    actions.return_final_determination(office.supervisor, final, reason="Let the inspector make it")
    final = cleaner.propose().determination
    with pytest.raises(ValidationError, match="must first confirm"):
        actions.approve_final_determination(office.supervisor, final)
    assert "DRAFT" in pdf_text(report_of(final))
    assert cleaner.approve().case.state == "enforcement"
    assert "confirmed against 17 CCR 94509(a) by Sam Okafor" in pdf_text(report_of(cleaner.determination).read())


def test_a_changed_limit_alters_no_stored_determination_and_blocks_its_approval(story, office):
    cleaner = story().to_initial().propose()
    correct_row(
        office.supervisor,
        Limit.objects.get(category__code="brake-cleaner", made_before=None),
        {"limit": Decimal(45)},
        "Misread",
    )
    with pytest.raises(ValidationError, match="outdated"):
        cleaner.approve()
    assert (cleaner.determination.limit, list(verify_determinations())) == (10, [])


@pytest.mark.parametrize(
    ("reanalysis", "state", "violations"), [("96", "enforcement", ["prohibited"]), ("ND", "closed", [])]
)
def test_a_prohibited_compound_counts_only_once_confirmed(story, office, reanalysis, state, violations):
    cleaner = story(products.CHLORINATED_CLEANER).to_initial()
    with pytest.raises(ValidationError, match="confirming reanalysis"):
        cleaner.propose()
    with pytest.raises(PermissionDenied, match="awaits its reanalysis"):
        close_case(office.inspector, cleaner.case)
    cleaner.measure(products.compounds({"127-18-4": reanalysis}), purpose="confirmation").verify().propose().approve()
    assert (cleaner.case.state, [each.kind for each in cleaner.case.violations.all()]) == (state, violations)


def test_departing_from_the_comparison_needs_reasons(story):
    disputed = story(products.DISPUTED_CLEANER).to_initial().ask().submit()
    with pytest.raises(ValidationError, match="the figures differ"):
        disputed.propose("verified")
    assert disputed.propose("discrepancy").determination.value == Decimal("42.4")


def test_a_tested_ingredient_can_replace_its_lvp_claim(story, office, signed_in):
    oil = story(products.LUBRICANT).to_initial().ask().submit()
    ingredient = add_child_sample(office.chemist, oil.sample, kind="ingredient")
    curve = [
        {"percent": 0, "temperature_c": 196},
        {"percent": 40, "temperature_c": 216},
        {"percent": 100, "temperature_c": 246},
    ]
    assay = record_assay(office.chemist, ingredient, "distillation", {"distillation": curve}, oil.run("distillation"))
    client = signed_in(oil.verify().office.inspector)
    assert "LVP-VOC threshold: 216" in client.get(assay.get_absolute_url()).text
    client.post(f"/cases/{oil.case_id}/final/", {"basis": "verified", "lvp-1": f"59.0 {assay.pk}", "lvp-2": "claimed"})
    assert oil.determination.value == Decimal("34.1")  # 7.76 + 0.41 × 64.24


def test_an_amendment_sends_a_pending_final_determination_back(story):
    cleaner = story().to_initial().ask().submit().propose().submit()
    assert (cleaner.case.state, cleaner.case.proposal, cleaner.sample.submissions.last().version) == (
        "verification",
        None,
        2,
    )


@pytest.mark.parametrize("action", ["initial", "retest", "final"])
def test_a_move_that_the_state_forbids_is_refused_by_post_too(story, office, signed_in, action):
    cleaner = story(products.GLASS_CLEANER).to_initial().close()
    page = signed_in(office.supervisor).post(
        f"/cases/{cleaner.case_id}/{action}/", {"reason": "Why not", "basis": "laboratory"}
    )
    assert "while the case is in the state “Closed”" in page.text
    reopen_case(office.supervisor, cleaner.case, reason="A new complaint")
    assert cleaner.case.state == "testing"


def test_verify_tells_a_corrected_method_from_damage(story, monkeypatch):
    story().to_initial()
    monkeypatch.setattr(Voc, "work", lambda self, working: working.report("voc_percent", Decimal(1)))
    monkeypatch.setattr(Voc, "version", 2)
    assert [each.is_damage for each in verify_determinations()] == [False]


def test_a_declared_exempt_compound_must_be_tested_before_the_data_are_accepted(story, office, signed_in):
    assays = products.measured("100", "0") | products.can(380, 20, {products.CARBON_DIOXIDE: "100"})
    cleaner = story(replace(products.DISPUTED_CLEANER, assays=assays)).to_initial().ask().submit()
    page = signed_in(office.inspector).get(f"/cases/{cleaner.case_id}/formulation/").text
    assert "has not tested for: Acetone." in page
    assert "Accept the data" not in page
    with pytest.raises(ValidationError, match="has not tested for: Acetone"):
        cleaner.propose("verified")
    cleaner.measure(products.compounds({products.ACETONE: "90.5"})).verify().propose("verified")
    assert cleaner.determination.value == Decimal("9.0")  # 0.95 × (100 − 90.5)


def test_a_declared_reactive_compound_must_be_tested_before_the_data_are_accepted(story):
    assays = products.SPRAY_PAINT.assays | products.compounds({products.ACETONE: "44", products.TOLUENE: "", 6: "12"})
    paint = story(replace(products.SPRAY_PAINT, assays=assays)).to_initial().ask().submit()
    with pytest.raises(ValidationError, match=r"has not tested for: Toluene\."):
        paint.propose("verified")


@pytest.mark.parametrize("measured_as", ["64742-47-8", 11])
@pytest.mark.parametrize(("findings", "value"), [({}, "0.4"), ({3: Decimal(60)}, "1.6"), ({3: Decimal(0)}, "3.4")])
def test_a_direct_determination_leaves_out_verified_lvp_voc(story, measured_as, findings, value):
    polish = replace(
        products.FLOOR_POLISH,
        assays=products.compounds({products.ETHANOL: "0.4", measured_as: "3"}),
        formulation="Ingredient,CAS,Weight %,LVP-VOC basis\nWater,7732-18-5,96.6,\nEthanol,64-17-5,0.4,\n"
        "Distillate,64742-47-8,3,distillation\n",
    )
    submitted = story(polish).to_initial().ask().submit()
    final = actions.propose_final_determination(
        submitted.office.inspector,
        submitted.case,
        basis="verified",
        lvp_findings=findings,
        note="The bin is the distillate",
    )
    assert final.value == Decimal(value)


@pytest.mark.parametrize(
    ("reanalysis", "status"),
    [
        ("1.2", "confirmed"),
        ("1.05", "not confirmed by reanalysis"),  # 0.95 × 1.05 is below the ban's 1 %
        ("<1", "not confirmed by reanalysis"),
        ("<2", "awaits a confirming reanalysis"),
        ("below calibration", "awaits a confirming reanalysis"),
    ],
)
def test_a_reanalysis_is_held_against_the_bans_threshold(story, reanalysis, status):
    assays = products.BRAKE_CLEANER.assays | products.compounds({products.PERCHLOROETHYLENE: "1.5"})
    cleaner = story(replace(products.BRAKE_CLEANER, assays=assays)).to_initial()
    cleaner.measure(products.compounds({products.PERCHLOROETHYLENE: reanalysis}), purpose="confirmation")
    assert [ban["status"] for ban in cleaner.verify().determine().determination.record["prohibited"]] == [status]


def break_seal(cleaner):
    entry = cleaner.sample.custody.get(kind="accepted")
    facts = {"seal_number": entry.seal_number, "seal": "broken", "happened_at": entry.happened_at}
    correct_entry(cleaner.office.chemist, entry, reason="Seen on the photograph", **facts)


def test_a_broken_seal_that_comes_to_light_stops_a_pending_approval(story):
    cleaner = story().to_initial().propose()
    break_seal(cleaner)
    with pytest.raises(ValidationError, match="What is known of custody"):
        cleaner.approve()


def test_a_broken_seal_that_comes_to_light_is_shown_beside_an_approved_determination(story, office, signed_in):
    cleaner = story().to_initial().propose().approve()
    break_seal(cleaner)
    page = signed_in(office.supervisor).get(cleaner.determination.get_absolute_url()).text
    assert f"Known since it was made. Custody: {cleaner.sample} reached Chen Wu with a broken seal." in page


def test_a_check_that_fails_after_verification_is_on_the_report(story, office):
    batch = open_batch(office.chemist, name="Monday")
    cleaner = story().register().release().accept().measure(batch=batch).verify()
    blank = AcceptanceLimit.objects.create(kind="blank", name="Solvent blank", tolerance=Decimal("0.1"))
    record_check(office.chemist, batch, limit=blank, value=Decimal(9))
    text = " ".join(pdf_text(report_of(cleaner.determine().determination).read()).split())
    assert text.count("failed a check (Solvent blank: 9 %, against 0 ± 0.1). It holds: Total volatiles of") == 1
    assert "Verified before the check." in text


def test_a_coating_does_not_comply_while_a_limit_is_not_judged(story, office, signed_in):
    flat = Category.objects.get(code="flat", rule_set__code="dc-architectural")
    Limit.objects.create(rule_set=flat.rule_set, category=flat, measure="voc_g_per_l_solids", limit=10, citation="1.1")
    assays = products.measured("50", "49") | {"density": {"g_ml": ["1.32"]}}
    paint = story(replace(products.LATEX_PAINT, assays=assays)).to_initial()
    assert "is not judged" in pdf_text(report_of(paint.determination).read())
    assert "can be closed" not in signed_in(office.inspector).get(paint.case.get_absolute_url()).text
    with pytest.raises(ValidationError, match="is not judged"):
        paint.propose()
    with pytest.raises(PermissionDenied):
        close_case(office.inspector, paint.case)
    paint.measure({"volume-solids": {"percent": "33"}}).verify().propose()
    assert paint.determination.value == 40  # 1 % of 1320 g/L, over 0.33 L of solids


def test_a_mistaken_part_can_be_left_out_of_the_mix(story, office, signed_in):
    paint = story(products.LATEX_PAINT).register().release().accept().measure().verify()
    part = add_child_sample(office.chemist, paint.sample, kind="part", mix_volume=Decimal(1))
    with pytest.raises(ValidationError, match=f"of {part}"):
        paint.determine()
    client = signed_in(office.chemist)
    page = client.post(f"/samples/{part.pk}/mix/", {"mix_volume": "0", "reason": "Meant as an aliquot"}, follow=True)
    assert "left out of the mix" in page.text
    assert paint.determine().determination.value == 126


def test_only_a_coating_has_parts(story, office):
    with pytest.raises(ValidationError, match="Only a coating"):
        add_child_sample(office.chemist, story().register().sample, kind="part", mix_volume=Decimal(1))
