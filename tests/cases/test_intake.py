import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import Company, today
from cases.models import Case
from records.audit import chain_faults
from rulebook.models import Category
from samples.models import Product, Sample
from samples.registration import add_sample
from tests.threads import at_once

HEADER = "Old sample number;Manufacturer;Product;Category;Form;Store;Bought;Date code;UPC;Photo\n"
ROW = "{};Acme, Inc.;Zap;Brake cleaner;Aerosol;Corner;1/20/2026;25300;012345678905;{}\n"


@pytest.fixture
def register(office, signed_in):
    usual = {
        "company_name": "Acme, Inc.",
        "name": "Zap",
        "category": Category.objects.get(code="brake-cleaner").pk,
        "form": "aerosol",
        "store": "Corner",
        "area": "outside-south-coast",
        "purchased_on": today(),
    }
    return lambda **typed: signed_in(office.inspector).post("/samples/register/", usual | typed)


def test_companies_and_products_are_reused(register):
    register(), register()
    assert [model.objects.count() for model in (Company, Product, Sample, Case)] == [1, 1, 2, 2]


@pytest.mark.parametrize("typed", [{"company_name": "ACME Inc"}, {"name": "ZAP!"}])
def test_a_likely_duplicate_warns_once(register, typed):
    register()
    assert "looks like" in register(**typed).text
    assert Case.objects.count() == 1
    assert register(**typed, is_distinct="on").status_code == 302


@pytest.mark.parametrize(
    ("field", "value"), [("purchased_on", "2999-01-01"), ("date_code", "25400"), ("upc", "12ab"), ("number", "a b")]
)
def test_a_wrong_value_is_refused_at_its_field_and_nothing_is_half_saved(register, field, value):
    page = register(**{field: value})
    assert list(page.context["form"].errors) == [field]
    assert f'value="{value}"' in page.text
    assert not Company.objects.exists()


@pytest.fixture
def trip(office, signed_in):
    client = signed_in(office.inspector)

    def send(text):
        files = [SimpleUploadedFile(name, name.encode()) for name in ("front.jpg", "receipt.jpg")]
        preview = client.post(
            "/samples/trip/", {"sheet": SimpleUploadedFile("trip.csv", text.encode()), "uploads": files}
        ).url
        before = Case.objects.count()
        assert client.get(preview).status_code == 200
        assert Case.objects.count() == before
        return client.post(preview)

    return send


def test_a_shopping_trip_is_registered_once_with_its_numbers_and_files(trip):
    text = HEADER + ROW.format("old-7", "front.jpg") + ROW.format("", "")
    trip(text)
    first, second = Sample.objects.order_by("pk")
    assert (first.number, str(first.made_on), first.product.upc) == ("OLD-7", "2025-10-27", "012345678905")
    assert [[each.kind for each in sample.files.order_by("pk")] for sample in (first, second)] == [
        ["photograph", "receipt"],
        ["receipt"],
    ]
    assert "imported already" in trip(text).text


def test_one_bad_row_registers_none(trip):
    assert "There is a sample A already" in trip(HEADER + ROW.format("A", "") * 2).text
    assert not Sample.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_200_samples_from_8_connections_get_200_numbers(story, office):
    product = story().register(number=f"S-{today().year}-00007").sample.product

    def register_25():
        return [add_sample(office.inspector, product, store="Corner", purchased_on=today()).number for _ in range(25)]

    numbers = [number for batch in at_once(*[register_25] * 8) for number in batch]
    assert len({*numbers, f"S-{today().year}-00007"}) == 201
    assert list(chain_faults()) == []
