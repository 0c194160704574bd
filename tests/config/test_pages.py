"""What all forms and lists share."""

import io
import re

import openpyxl
from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import Agency, today
from cases.intake.actions import Label, register_sample
from rulebook.lookup import category_coded
from rulebook.models import Category, Limit


def test_saving_from_a_stale_tab_is_refused_and_keeps_what_was_typed(office, signed_in):
    client, url = signed_in(office.administrator), "/administration/agency/"

    def opened(page):
        return {"version": re.search(r'name="version" value="(\d+)"', page.text)[1]}

    tab = {name: value for name, value in forms.model_to_dict(Agency.current()).items() if value} | opened(
        client.get(url)
    )
    client.post(url, tab | {"phone": "555-0101"})
    stale = client.post(url, tab | {"name": "Typed in the old tab"})
    assert "changed while the page was open" in stale.text
    assert 'value="Typed in the old tab"' in stale.text
    assert Agency.current().phone == "555-0101"
    client.post(url, tab | opened(stale) | {"name": "Typed in the old tab"})
    assert Agency.current().name == "Typed in the old tab"


def test_an_exported_workbook_keeps_text_as_text(office, signed_in):
    label = Label(
        "=cmd|' /C calc'!A0",
        "75-09-2",
        category_coded("ca-consumer", "brake-cleaner", ""),
        "aerosol",
        facts={"upc": "012345678905"},
    )
    register_sample(office.inspector, label, store="Corner", purchased_on=today())
    export = signed_in(office.inspector).get("/cases/", {"export": "xlsx", "sort": "-product"}).getvalue()
    cells = openpyxl.load_workbook(io.BytesIO(export)).active[2][2:5]
    assert [(each.value, each.data_type) for each in cells] == [
        ("75-09-2", "s"),
        ("012345678905", "s"),
        (label.company_name, "s"),
    ]


def test_the_calculator_page_gives_the_answer_and_puts_a_refusal_at_its_field(chemist, signed_in):
    typed = {
        "total_volatile_percent": "100",
        "water_percent[0]": "0.4",
        "compounds[2].cas": "acetone",
        "compounds[2].percent": "55",
        "category": Category.objects.get(code="brake-cleaner").pk,
        "form": "liquid",
        "made_on": "2026-01-15",
    }
    client = signed_in(chemist)
    assert client.post("/calculator/310-voc/", typed).context["answer"]["results"]["voc_percent"]["value"] == "44.6"
    for field, value in {"compounds[2].percent": "155", "made_on": ""}.items():
        assert list(client.post("/calculator/310-voc/", typed | {field: value}).context["form"].errors) == [field]


def test_staff_look_up_a_limit_and_a_substance(chemist, signed_in):
    client = signed_in(chemist)
    product = {
        "category": Category.objects.get(code="brake-cleaner").pk,
        "form": "aerosol",
        "area": "south-coast",
        "made_on": "2009-06-01",
    }
    assert "20 % for Brake cleaner" in client.get("/rulebook/", product).text
    for text in ("dichloromethane", "75092", "methylene chl"):
        assert "75-09-2" in client.get("/rulebook/substance/", {"q": text}).text


def test_a_supervisor_supersedes_and_adds_limits_by_form(supervisor, signed_in):
    client, limit = signed_in(supervisor), Limit.objects.get(category__code="brake-cleaner", made_before=None)
    client.post(
        f"/rulebook/limit/{limit.pk}/supersede/", {"made_from": "2030-01-01", "limit": "5", "citation": "New rule"}
    )
    assert Limit.objects.get(category=limit.category, made_before=None).limit == 5
    row = {
        "rule_set": limit.rule_set_id,
        "category": limit.category_id,
        "form": "any",
        "area": "any",
        "measure": "voc_percent",
    }
    assert "overlap" in client.post("/rulebook/limit/new/", row | {"limit": "7", "citation": "Other"}).text


def test_a_huge_upload_is_refused_unread(client):
    assert client.post("/samples/register/", CONTENT_LENGTH=str(10**10)).status_code == 413


def test_a_file_past_its_limit_is_refused_at_its_field(chemist, signed_in):
    page = signed_in(chemist).post(
        "/laboratory/import/", {"file": SimpleUploadedFile("big.csv", bytes(25 * 1024**2 + 1))}
    )
    assert page.context["form"].errors == {"file": ["The file is larger than 25 MB."]}
