import io
import re

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from cases.casework import set_staff
from config.demo.accounts import PASSWORD
from formulations.models import Draft, Submission
from records.canonical import sha256_of
from records.models import AuditEvent
from rulebook.models import Category
from tests.pdfs import pdf_text

CELLS = "Ingredient\tCAS\tWeight %\nAcetone\t67-64-1\t52.3\nZANTHORIX\t\t42.7\nCarbon dioxide\t124-38-9\t5"
SIGNED = {"claim": "whole", "contact": "Morgan", "certifies": "on", "password": PASSWORD}


@pytest.fixture
def asked(story):
    return story().to_initial().ask()


@pytest.fixture
def portal(asked, signed_in):
    client = signed_in(asked.agent)

    def send(step, data=None):
        url = f"/portal/requests/{asked.request.pk}/{step}/"
        return client.get(url, follow=True) if data is None else client.post(url, data, follow=True)

    send("upload", {"pasted": CELLS})
    return send


def signed():
    return SIGNED | {"revision": Draft.objects.get().revision}


def test_a_submission_is_certified_kept_and_acknowledged(portal, mail):
    assert list(portal("review", signed() | {"password": "wrong"}).context["form"].errors) == ["password"]
    portal("review", signed())
    submission = Submission.objects.get()
    assert submission.sha256 == sha256_of(submission.content_text)
    assert all(
        text in pdf_text(submission.copy_of_record.read())
        for text in ("ZANTHORIX", "CONFIDENTIAL", "I certify", submission.sha256[:30])
    )
    told = {each["To"]: each.get_content() for each in mail.deliver()}
    assert submission.sha256 in told["manufacturer@brightline.example"]
    assert "ZANTHORIX" not in str(told) + str(list(AuditEvent.objects.values()))


def test_a_draft_outlives_a_failed_upload_and_is_hidden_from_staff(portal, asked, signed_in, office):
    assert "a PDF" in portal("upload", {"file": SimpleUploadedFile("sds.pdf", b"%PDF-1.4")}).text
    assert "ZANTHORIX" in portal("table").text
    assert "ZANTHORIX" not in signed_in(office.supervisor).get(f"/portal/requests/{asked.request.pk}/table/").text


def test_what_changed_after_the_review_is_not_submitted(portal):
    reviewed = signed()
    portal("table", {"revision": reviewed["revision"], "1-name": "Heptane", "1-amount": "42.7"})
    assert "changed in another window" in portal("review", reviewed).text
    assert not Submission.objects.exists()
    portal("review", dict(portal("review", reviewed).context["form"].data.items()) | signed())
    assert Submission.objects.get().formulation.ingredients[1].name == "Heptane"


def test_a_stale_table_is_refused_and_keeps_what_was_typed(portal):
    page = portal("table", {"revision": "0", "1-name": "Typed later", "1-amount": "42.7"})
    assert "changed in another window" in page.text
    assert 'value="Typed later"' in page.text
    assert Draft.objects.get().lines[1]["name"] == "ZANTHORIX"


def test_a_formulation_that_does_not_add_up_cannot_be_submitted(portal):
    portal("table", {"revision": Draft.objects.get().revision, "1-name": "ZANTHORIX", "1-remove": "on"})
    assert "lists only the hazardous part" in portal("review", signed()).text
    assert not Submission.objects.exists()


def test_an_amendment_starts_from_the_last_version(portal):
    portal("review", signed())
    assert 'value="ZANTHORIX"' in portal("table").text
    portal("review", signed())
    assert [each.version for each in Submission.objects.all()] == [1, 2]


def test_2000_ingredients_can_be_submitted(portal):
    portal("upload", {"pasted": "Ingredient,Weight %\n" + "".join(f"Part {number},0.05\n" for number in range(2000))})
    portal("review", signed())
    assert len(Submission.objects.get().formulation.ingredients) == 2000


def test_claimed_data_reach_only_the_staff_on_the_case_and_each_view_is_logged(portal, asked, office, signed_in):
    portal("review", signed())
    final, stranger = asked.propose(note="Explained").determination, signed_in(office.second_chemist)
    urls = [
        f"/cases/{asked.case_id}/formulation/",
        f"/portal/formulations/{final.submission_id}/",
        f"{final.get_absolute_url()}report.pdf",
    ]
    assert [stranger.get(url).status_code for url in urls] == [200, 404, 403]
    assert "ZANTHORIX" not in stranger.get(urls[0]).text
    assert "42.4 %" in stranger.get(final.get_absolute_url()).text
    assert stranger.get(f"/api/v1/determinations/{final.pk}/").json()["record"] is None

    set_staff(office.supervisor, asked.case, assignee=office.inspector, staff=[office.second_chemist])
    assert "ZANTHORIX" in stranger.get(urls[0]).text
    assert all(stranger.get(url)["Content-Disposition"].startswith("attachment") for url in urls[1:])
    log = signed_in(office.supervisor).get("/administration/openings/", {"q": asked.case.number})
    assert [row.record.actor for row in log.context["page"].object_list] == [office.second_chemist] * 3


def test_checking_a_product_stores_nothing(office, signed_in):
    client = signed_in(office.manufacturer)
    product = {
        "category": Category.objects.get(code="brake-cleaner").pk,
        "form": "aerosol",
        "area": "south-coast",
        "made_on": "2026-01-15",
    }
    client.get("/portal/check/")
    with CaptureQueriesContext(connection) as queries:
        page = client.post("/portal/check/", product | {"pasted": CELLS})
    assert page.context["answer"]["results"]["voc_percent"] == {
        "value": "42.7",
        "unit": "%",
        "limit": "10",
        "verdict": "exceeds",
    }
    assert {each["sql"].split()[0] for each in queries} == {"SELECT"}


def test_the_template_can_be_filled_in_and_read_back(portal, asked, signed_in):
    book = openpyxl.load_workbook(io.BytesIO(signed_in(asked.agent).get("/portal/template.xlsx").getvalue()))
    book["Formulation"].append(["Oil", "", "100", "yes", "", "", "", "distillation", "80", "5", "6", "yes"])
    book.save(out := io.BytesIO())
    page = portal("upload", {"file": SimpleUploadedFile("mine.xlsx", out.getvalue())})
    assert page.context["reading"].rows[0].details == {
        "fragrance": True,
        "confidential": True,
        "lvp_basis": "distillation",
        "lvp_percent": "80",
        "water_percent": "5",
        "bin": 6,
    }


def test_a_message_is_read_in_airdocket_and_never_mailed(portal, asked, mail, office, signed_in):
    portal("write", {"text": "Is ZANTHORIX exempt?"})
    assert "ZANTHORIX" not in mail.deliver()[0].get_content()
    assert "Is ZANTHORIX exempt?" in signed_in(office.inspector).get(asked.request.get_absolute_url()).text


def test_a_mark_that_cannot_be_read_outlives_a_save_and_blocks_until_it_is_mended(portal):
    def as_shown(page):
        """What a browser would send back."""
        typed = re.findall(r'<input(?: type="(?:text|hidden)")? name="([^"]+)" value="([^"]*)"', page.text)
        chosen = re.findall(r'<select name="([^"]+)"><option value="([^"]*)"', page.text)
        return dict(typed + chosen) | {"review": ""}

    rows = "Ingredient,Weight %,Confidential,LVP-VOC basis\nZANTHORIX,80,CBI,\nDistillate,20,,yes"
    page = portal("table", as_shown(portal("upload", {"pasted": rows})))
    assert "2 things to mend" in page.text
    portal("table", as_shown(page) | {"0-confidential": "yes", "1-lvp_basis": ""})
    portal("review", signed() | {"claim": "marked"})
    assert [each.confidential for each in Submission.objects.get().formulation.ingredients] == [True, False]


@pytest.mark.parametrize("is_sent", [True, False])
def test_the_company_sees_that_its_file_goes_along_and_can_leave_it_out(portal, is_sent):
    portal("upload", {"file": SimpleUploadedFile("costing.tsv", CELLS.encode())})
    choice = {} if is_sent else {"drop_source": "on"}
    review = portal("table", {"revision": Draft.objects.get().revision, "review": "", **choice})
    assert ("Attached: costing.tsv" in review.text) == is_sent
    portal("review", signed())
    assert [str(each) for each in Submission.objects.get().files.all()] == ["costing.tsv"] * is_sent


@pytest.mark.parametrize("step", ["table", "review"])
def test_staff_who_amend_a_claimed_formulation_leave_a_trace(portal, asked, office, signed_in, step):
    portal("review", signed())
    assert "ZANTHORIX" in signed_in(office.inspector).get(f"/portal/requests/{asked.request.pk}/{step}/").text
    assert [each.actor for each in AuditEvent.objects.filter(action="confidential.opened")] == [office.inspector]
