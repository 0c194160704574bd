import hashlib
import io
import json
import zipfile
from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from cases.bundles.building import build_bundle, order_bundle
from cases.casework import add_document, add_note
from cases.dashboards.queues import queue_of
from cases.enforcement import notices, outcomes
from cases.enforcement.emissions import excess_tons
from cases.enforcement.forms import SettlementForm
from cases.letters.wording import change_wording
from cases.models import Bundle, Installment, Letter, Notice, Violation
from config.demo import products
from methods.calculator import calculate
from methods.rules import Rulebook
from records.files import store_file
from tests.pdfs import pdf_text


@pytest.fixture
def violating(clock, story):
    return story().to_initial().propose().approve()


@pytest.mark.parametrize(
    ("measure", "value", "limit", "units", "size", "tons"),
    [
        ("voc_percent", "42.4", "10", 24_000, "0.875", "3.402"),
        ("pwmir", "0.87", "0.80", 100_000, "0.75", "2.625"),
        ("voc_g_per_l_coating", "126", "100", 10_000, "3.785", "1.085"),
    ],
)
def test_excess_tons(measure, value, limit, units, size, tons):
    assert str(excess_tons(measure, Decimal(value), Decimal(limit), units, Decimal(size))[0]) == tons


def test_a_case_cannot_close_while_a_violation_is_open(violating):
    with pytest.raises(ValidationError, match="A violation is open"):
        violating.close("Enough")


def test_two_cases_share_a_notice_and_its_settlement(violating, story, office):
    second = story().to_initial().propose().approve()
    stranger = story(products.HAIR_SPRAY).to_initial().propose().approve()
    with pytest.raises(ValidationError, match="all of one company"):
        notices.draft_notice(office.inspector, list(Violation.objects.all()))
    notices.draft_notice(office.inspector, list(Violation.objects.exclude(case=stranger.case)))
    violating.issue_notice().settle("100", "50")
    assert all(each.case.number in Letter.objects.get().body for each in (violating, second))
    assert [each.close().case.outcome for each in (violating, second)] == ["settled", "settled"]


def test_a_notice_is_issued_as_approved_and_then_frozen(violating, office):
    notice = violating.draft_notice().notice
    notices.approve_notice(office.supervisor, notice)
    notices.redraft_notice(office.inspector, notice, list(Violation.objects.all()), statement="")
    assert notice.stage == "approved"
    notices.redraft_notice(office.inspector, notice, list(Violation.objects.all()), statement="We checked twice.")
    with pytest.raises(ValidationError, match="“Draft”"):
        notices.issue_notice(office.inspector, notice)
    notices.approve_notice(office.supervisor, notice)
    change_wording(office.administrator, "notice", subject="Notice", body="Pay up. {violations} {penalty}")
    with pytest.raises(ValidationError, match="changed since it was approved"):
        notices.issue_notice(office.inspector, notice)
    sent = violating.issue_notice().notice.letter.file.read()
    change_wording(office.administrator, "notice", subject="Other", body="{violations} {penalty}")
    with pytest.raises(IntegrityError), transaction.atomic():
        Notice.objects.update(statement="Changed")
    assert Letter.objects.get().file.read() == sent
    assert "Pay up." in pdf_text(sent)


def test_a_named_penalty_must_be_explained(violating, office):
    violating.count_sales().draft_notice()
    with pytest.raises(ValidationError) as refused:
        notices.fill_worksheet(office.inspector, violating.notice, penalty=Decimal(5000), provision="HSC 42402")
    assert list(refused.value.message_dict) == ["explanation"]
    notices.fill_worksheet(
        office.inspector, violating.notice, rate_per_ton=Decimal(17_000), days=10, rate_per_day=Decimal(100)
    )
    assert [amount for _, amount in notices.worksheet_lines(violating.notice)] == [57_834, 1000]


def test_payments_cover_the_earliest_installment_and_can_be_reversed(violating, office):
    violating.draft_notice().issue_notice().settle("100", "50").pay("120")
    assert [each.is_paid for each in Installment.objects.all()] == [True, False]
    for amount in ("-1", "0", "30.01"):
        with pytest.raises(ValidationError, match=r"\$30\.00 still owed"):
            violating.pay(amount)
    outcomes.reverse_payment(office.supervisor, violating.notice.outcome.payments.get(), reason="It bounced")
    assert (violating.notice.outcome.owed, Installment.objects.filter(is_paid=True).count()) == (150, 0)


@pytest.mark.django_db
def test_a_settlement_in_the_far_future_is_refused_at_its_field():
    form = SettlementForm({"decided_on": "9999-12-01", "first_due_on": "9999-12-01", "amount": "10", "count": 2})
    assert list(form.errors) == ["decided_on"]


@pytest.mark.django_db
def test_monthly_payments_add_up_to_the_cent():
    form = SettlementForm({"decided_on": "2026-11-01", "first_due_on": "2026-11-30", "amount": "100", "count": 3})
    assert form.is_valid()
    assert [(str(day), str(amount)) for day, amount in form.installments()] == [
        ("2026-11-30", "33.34"),
        ("2026-12-28", "33.33"),
        ("2027-01-28", "33.33"),
    ]


@pytest.mark.parametrize("outcome", ["referred", "withdrawn"])
def test_a_notice_can_be_referred_or_withdrawn(violating, office, outcome):
    notice = violating.draft_notice().issue_notice().notice
    if outcome == "referred":
        outcomes.refer_notice(office.supervisor, notice, decided_on=date(2026, 3, 2), note="To the Attorney General")
    else:
        outcomes.withdraw_notice(office.supervisor, notice, reason="An exemption applies")
    assert (violating.close("Ended").case.outcome, Letter.objects.last().kind) == (outcome, "closing")


def test_staff_are_warned_before_the_time_to_sue_runs_out(violating, office, clock):
    assert Violation.objects.get().sue_by == date(2029, 3, 2)
    for day, is_warned in (("2028-08-01", False), ("2028-10-01", True)):
        clock.set(day)
        assert ("The time to sue is running out" in [each.title for each in queue_of(office.inspector)]) == is_warned


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("By {due_on}, {boss}", "no placeholder {boss}"),
        ("{due_on.year}", "no placeholder"),
        ("Soon", "must hold {due_on}"),
    ],
)
def test_wrong_wording_is_refused_at_its_field(office, signed_in, body, cause):
    page = signed_in(office.administrator).post("/administration/letters/request/", {"subject": "Hello", "body": body})
    assert cause in page.context["form"].errors["body"][0]


def test_a_company_name_full_of_markup_stays_text(story, office, mail, signed_in):
    name = "Evil\r\nBcc: x@y.example <b>#panic() $x$ {due_on} 明亮化工"
    cleaner = story(products.BRAKE_CLEANER.named("Zap\nBcc: z@y.example", name)).register().serve()
    (message,) = mail.deliver()
    assert (message["Bcc"], message["Subject"]) == (None, "Request for formulation data: Zap Bcc: z@y.example")
    assert "<b>#panic() $x$ {due_on} 明亮化工" in pdf_text(Letter.objects.get().file.read())
    assert "&lt;b&gt;#panic" in signed_in(office.inspector).get(cleaner.case.get_absolute_url()).text


def unpacked(office, case, *, is_public):
    build_bundle(order_bundle(office.inspector, case, is_public=is_public))
    archive = zipfile.ZipFile(io.BytesIO(Bundle.objects.latest("pk").file.read()))
    return {name: archive.read(name) for name in archive.namelist()}


def test_the_other_side_can_recompute_a_determination_and_check_the_events(violating, office):
    files = unpacked(office, violating.case, is_public=False)
    (calculation,) = json.loads(files[f"determinations/{violating.determination.pk}-final/record.json"])["calculations"]
    assert (
        calculate(calculation["entry"], Rulebook.from_json(calculation["rules"])).results["voc_percent"]["value"]
        == "42.4"
    )
    events = [json.loads(line) for line in files["audit/events.jsonl"].splitlines()]
    assert len(events) > 15
    assert all(hashlib.sha256(each["text"].encode()).hexdigest() == each["hash"] for each in events)


def test_a_public_bundle_keeps_unclaimed_ingredients_and_nothing_claimed(story, office):
    marked = "Ingredient,Weight %,Confidential\nAcetone,52.3,\nZANTHORIX,42.7,yes\nCarbon dioxide,5,"
    cleaner = (
        story()
        .to_initial()
        .ask()
        .submit(marked, claim="marked")
        .propose(note="ZANTHORIX is toluene")
        .approve()
        .ask("sales-data")
    )
    cleaner.answer(
        "ZANTHORIX sold well", is_confidential=True, contact="Us", files=[store_file(None, b"x", "ZANTHORIX.txt")]
    )
    add_note(office.inspector, cleaner.case, text="About ZANTHORIX", is_confidential=True)
    add_document(
        office.inspector,
        cleaner.case,
        title="ZANTHORIX sheet",
        file=store_file(None, b"y", "ZANTHORIX.txt"),
        is_confidential=True,
    )
    files = unpacked(office, cleaner.case, is_public=True)
    texts = {name: pdf_text(content) if name.endswith(".pdf") else content.decode() for name, content in files.items()}
    assert "ZANTHORIX" not in str(texts)
    assert "Acetone" in texts["formulations/version-1/unclaimed.pdf"]
    assert "42.4 %" in texts[f"determinations/{cleaner.determination.pk}-final/summary.pdf"]
