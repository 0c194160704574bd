from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import today
from assays.models import Assay, Result
from assays.recording import FilledSheet, record_assays
from assays.units import Aliquot, weight_percent
from methods.rules import Substance
from records.audit import chain_faults
from rulebook.models import TestMethod
from rulebook.snapshot import current_rulebook


@pytest.fixture
def importing(story, signed_in):
    """Sends a table, with {a} and {b} for two samples, and returns the page that follows saving it."""
    first, second = (story().register().release().accept() for _ in range(2))
    client = signed_in(first.office.chemist)

    def send(rows, **answers):
        text = "Sample,Compound,Amount,Unit\n" + rows.format(a=first.sample, b=second.sample)
        plan = client.post("/laboratory/import/", {"file": SimpleUploadedFile("run.csv", text.encode())}).url
        form = client.get(plan).context["form"]
        offered = {field.name: field.initial for field in form if field.initial is not None}
        run = {"test_method": TestMethod.objects.get(code="epa-8260b").pk, "instrument": first.office.instrument.pk}
        return client.post(
            plan, offered | run | {"performed_on": today(), "purpose": "test", "save": ""} | answers, follow=True
        )

    return send


def test_an_import_converts_keeps_its_file_and_remembers_names(importing):
    importing(
        "{a},MEK,250,mg/L\n{a},Toluene,ND,\nBlank,MEK,1,mg/L",
        **{"name-0": "78-93-3", "grams-0": "0.5", "ml-0": "10", "dilution-0": "20"},
    )
    assert [str(each).partition(": ")[2] for each in Result.objects.all()] == ["10 %", "ND"]
    assert b"MEK,250" in Assay.objects.get().raw_file.read()
    importing("{b},mek,1.5,%")
    assert Result.objects.latest("pk").cas == "78-93-3"


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("{a},Acetone,5,%\n{b},Acetone,lots,%", "Row 3"),
        ("{a},Acetone,5,%\n{b},Acetone,-1,%", "is negative"),
        ("{a},Acetone,5,%\n{b},Acetone,60,%\n{b},Toluene,60,%", "add up to 120"),
        ("{a},Acetone,5%,v/v", "not percent by weight"),
        ("{a},Acetone,5,ppm", "what its unit is"),
        ("{a},Acetone,5,mg/L", "the aliquot"),
        ("Blank,Acetone,5,%", "No result would be saved"),
        ("{a},Mystery,5,%", "Give a substance"),
    ],
)
def test_one_bad_row_saves_nothing(importing, rows, cause):
    assert cause in importing(rows).text
    assert not Assay.objects.exists()


def test_saving_takes_no_query_for_each_sample(story, office):
    def queries_for(count):
        stories = [story().register().release().accept() for _ in range(count)]
        sheets = [FilledSheet(each.sample, "water", {"percent": ["1"]}) for each in stories]
        run = stories[0].run("water")
        current_rulebook()
        with CaptureQueriesContext(connection) as queries:
            assert len(record_assays(office.chemist, sheets, run)) == count
        return len(queries)

    assert queries_for(1) == queries_for(5)
    assert list(chain_faults()) == []


def test_the_same_file_twice_adds_nothing(importing):
    importing("{a},Acetone,5,%")
    assert "already" in importing("{a},Acetone,5,%").text
    assert Assay.objects.count() == 1


@pytest.mark.parametrize(
    ("unit", "amount", "percent"),
    [("mg/kg", 2500, "0.25"), ("mg", 5, "1"), ("ug/L", 500_000, "1"), ("ppmv", "2446.5", "0.01")],
)
def test_units_become_weight_percent(unit, amount, percent):
    gas = Substance(cas="74-87-3", name="A gas", kind="organic", molar_mass=Decimal(50))
    assert weight_percent(Decimal(amount), unit, Aliquot(Decimal("0.5"), Decimal(10)), gas) == Decimal(percent)


def test_a_colon_in_a_name_does_not_hide_its_problem(importing):
    assert "is not an amount" in importing("{a},Acetone,5,%\n{a},FID: MEK,lots,%", **{"name-1": "78-93-3"}).text
    assert not Assay.objects.exists()


def test_a_file_of_two_test_methods_is_imported_once_for_each(importing):
    def by(code, ignored):
        method = TestMethod.objects.get(code=code).pk
        return importing("{a},Water,5,%\n{a},Total volatiles,60,%", test_method=method, **{ignored: "ignore"})

    by("astm-d4017", "name-1")
    by("astm-d2369", "name-0")
    assert "already" in by("astm-d4017", "name-1").text
    assert "already" in by("astm-d3792", "name-1").text
    assert [str(each) for each in Result.objects.all()] == ["Water: 5 %", "Total volatiles: 60 %"]


@pytest.mark.parametrize("meaning", ["1330-20-7", "bin 6"])
@pytest.mark.parametrize(
    ("first", "second", "shown", "replicates"),
    [
        ("12", "4", "16 %", ""),
        ("12 14", "4 6", "18 %", "16, 20 (spread 4)"),
        ("12 14", "4", "17 %", ""),
        ("12", "ND", "12 %", ""),
        ("<0.05", "<0.1", "<0.15 %", ""),
        ("ND", "<LOQ", "Below calibration", ""),
    ],
)
def test_different_peaks_are_added_and_a_repeated_name_is_averaged(
    importing, meaning, first, second, shown, replicates
):
    peaks = {"m/p-Xylene": first, "o-Xylene": second}
    rows = [f"{{a}},{name},{amount},%" for name, amounts in peaks.items() for amount in amounts.split()]
    importing("\n".join(rows), **{"name-0": meaning, "name-1": meaning})
    finding = Result.objects.get().finding
    assert (finding.shown, finding.replicates_shown) == (shown, replicates)
