"""What a notice may say, who may approve it, and whether it reaches anyone."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from accounts.models import Company
from cases.enforcement import notices
from cases.letters.contents import notice_letter
from cases.models import Task, Violation
from cases.requests import answers, service
from cases.requests.sweep import sweep_requests
from config.demo import products
from formulations.submissions import Claim
from samples.registration import correct_product
from tests.cases.test_deadlines import WATER

PENALTY = {"penalty": Decimal(9000), "provision": "HSC 42402", "explanation": "By the ton."}


@pytest.fixture
def silent(clock, story):
    def lapse(specimen=products.BRAKE_CLEANER):
        asked = story(specimen).to_initial().ask()
        clock.set("2026-04-10")
        list(sweep_requests())
        return asked

    return lapse


def test_a_later_final_determination_takes_its_place_in_a_draft(silent):
    lubricant = silent(products.LUBRICANT).propose().approve().draft_notice()
    assert "above the limit" in notice_letter(lubricant.notice).body
    lubricant.submit().propose("verified").approve().issue_notice()
    assert lubricant.case.verdict == "complies"
    assert "above the limit" not in lubricant.notice.letter.body


def test_a_retest_stops_a_notice_until_the_new_result_is_in_it(clock, story):
    cleaner = story().to_initial().propose().approve().draft_notice()
    cleaner.measure(products.compounds({products.ACETONE: "60"}), purpose="retest").verify()
    with pytest.raises(ValidationError, match="final determination is outdated"):
        cleaner.issue_notice()
    cleaner.propose().approve().issue_notice()
    assert [each.determination for each in cleaner.notice.violations.open()] == [cleaner.determination]
    assert "42.4" not in cleaner.notice.letter.body


def test_no_notice_says_that_no_answer_came_when_one_came_on_time(silent, office):
    cleaner = silent().draft_notice()
    notices.approve_notice(office.supervisor, cleaner.notice)
    answers.submit_formulation(office.inspector, cleaner.request, WATER, Claim("none"), received_on=date(2026, 4, 1))
    with pytest.raises(ValidationError, match="arrived on time"):
        notices.issue_notice(office.inspector, cleaner.notice)


def test_no_company_is_charged_with_the_silence_of_another(silent, story, office):
    other, cleaner = story(products.HAIR_SPRAY).register().sample.product.company, silent()
    correct_product(office.inspector, cleaner.sample.product, reason="Misread", other_categories=[], company=other)
    with pytest.raises(ValidationError, match="went to another company"):
        cleaner.draft_notice().issue_notice()


@pytest.mark.parametrize("part", ["draft", "penalty"])
def test_whoever_wrote_part_of_a_notice_cannot_approve_it_after_another_edits_it(story, office, part):
    story().to_initial().propose().approve()
    violations = list(Violation.objects.all())
    notice = notices.draft_notice(office.supervisor if part == "draft" else office.inspector, violations)
    if part == "penalty":
        notices.fill_worksheet(office.supervisor, notice, **PENALTY)
    notices.redraft_notice(office.inspector, notice, violations, statement=".")
    with pytest.raises(PermissionDenied, match="their own work"):
        notices.approve_notice(office.supervisor, notice)


def test_a_notice_gives_ozone_and_voc_apart_and_names_what_is_not_quantified(story, office):
    cleaner = products.BRAKE_CLEANER.named("Zap", products.TERRAZZO)
    story(products.SPRAY_PAINT).to_initial().propose().approve().count_sales(100_000, "0.75")
    story(cleaner).to_initial().propose().approve().count_sales(24_000, "0.875")
    story(cleaner).to_initial().propose().approve()
    notice = notices.draft_notice(office.inspector, list(Violation.objects.all()))
    notices.fill_worksheet(office.inspector, notice, **PENALTY)
    assert (
        "are 2.625 tons of ozone and 3.402 tons of VOC. Those of violation 3 could not be quantified."
        in notice_letter(notice).body
    )


@pytest.mark.parametrize("has_address", [True, False])
def test_a_notice_that_nobody_is_mailed_becomes_a_task(story, mail, has_address):
    spray = story(products.HAIR_SPRAY).to_initial().propose().approve().draft_notice()
    if not has_address:
        Company.objects.update(email="")
    spray.issue_notice()
    assert (len(mail.deliver()), Task.objects.filter(done_at=None).count()) == (has_address, not has_address)


def test_a_notice_does_not_go_to_the_address_of_a_withdrawn_request(story, office):
    cleaner = story().to_initial()
    request = service.draft_request(office.inspector, cleaner.case, kind="formulation", email="wrong@other.example")
    service.serve_request(office.inspector, request)
    service.withdraw_request(office.inspector, request, reason="The address was wrong")
    assert notice_letter(cleaner.propose().approve().draft_notice().notice).recipients == [request.company.email]
