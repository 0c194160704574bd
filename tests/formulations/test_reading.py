import csv
import io
import json
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.management import call_command
from hypothesis import given, settings
from hypothesis import strategies as st

from formulations.reading.lines import lines_from_file
from formulations.reading.reading import read_lines
from methods.rules import Rulebook
from rulebook.snapshot import current_rulebook
from tables.errors import UnreadableFile
from tests.spreadsheets import ods, xlsx, zipped

EXAMPLES = Path(__file__).parents[1] / "examples/formulations"
READINGS = json.loads((EXAMPLES / "readings.json").read_text())


def rows_of(reading):
    return [
        (each["name"], each["cas"], *(each[end] and Decimal(str(each[end])) for end in ("min_percent", "max_percent")))
        for each in reading["ingredients"]
    ]


def read(content, rulebook=None):
    return read_lines(lines_from_file(content), rulebook or Rulebook()).as_json()


@pytest.mark.django_db
@pytest.mark.parametrize("name", READINGS)
def test_the_command_gives_each_example_reading(name):
    call_command("read_formulation", EXAMPLES / name, stdout=(out := io.StringIO()))
    reading = json.loads(out.getvalue())
    assert rows_of(reading) == rows_of(READINGS[name])
    assert {each["code"] for each in reading["problems"]} == set(READINGS[name]["problems"])


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        *((each, ("18", "18")) for each in ("18%", "18 % w/w", "18 approx.", "~18", "ca. 18")),
        ("4,51", ("4.51", "4.51")),
        *((each, ("10", "30")) for each in ("10-30", "10 – 30 %", ">= 10 - < 30", "10% to 30%", "20 ± 10")),
        *((each, ("0", "0.2")) for each in ("<0.2", "≤ 0.2%", "< 0.2%*")),
        *((each, ("78", "100")) for each in ("≥ 78%", "> 78%*")),
        *((each, ("60", "70")) for each in ("Balance", "q.s. to 100", "up to 100", "qsp 100%")),
        *((each, "amount-missing") for each in ("qs", "to pH 6-7", "")),
        *((each, "amount-by-volume") for each in ("70% v/v", "70 by volume")),
        *((each, "amount-looks-like-date") for each in ("5-Jan", "Oct-30", "1/5/2025")),
        ("1,234", "amount-ambiguous"),
        *((each, "amount-impossible") for each in ("-5", "120", "30-10")),
        *((each, "amount-unreadable") for each in ("some", "NaN", "1e999", "5 g")),
    ],
)
def test_each_notation_of_an_amount(written, expected):
    reading = read(f"Ingredient\tWeight %\nSolvent\t{written}\nWater\t30-40".encode())
    ends = tuple(reading["ingredients"][0][end] for end in ("min_percent", "max_percent"))
    if isinstance(expected, str):
        assert (ends, reading["problems"][0]["code"], reading["problems"][0]["row"]) == ((None, None), expected, 2)
    else:
        assert ends == expected


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("name", "written", "cas", "code", "repair"),
    [
        *(("Ethanol", each, "64-17-5", None, None) for each in ("64–17–5", "64175", "000064-17-5", "CAS 64-17-5")),
        *(("Scent", each, None, None, None) for each in ("N/A", "Trade secret", "000000000")),
        ("Ethanol", "64-17-6", None, "cas-check-digit", "64-17-5"),
        *(
            ("Solvent", each, None, "cas-looks-like-date", "75-09-2")
            for each in ("1975-09-02", "9/2/1975", "1975/09/02", "2-Sep-75")
        ),
        ("Solvent", "1975-09-04", None, "cas-looks-like-date", None),
        ("Water", "64-17-5", "64-17-5", "cas-name-mismatch", "7732-18-5"),
        ("Mineral spirits", "64742-47-8", "64742-47-8", None, None),
        ("Blend", "64-17-5 / 67-64-1", None, "cas-several", None),
        ("Water (and) Glycerin", "", None, "blend", None),
        ("Caustic, 40 % aqueous solution", "", None, "solution", "60"),
    ],
)
def test_each_notation_of_an_identity(name, written, cas, code, repair):
    reading = read(f"Ingredient\tCAS\tWeight %\n{name}\t{written}\t100".encode(), current_rulebook())
    assert reading["ingredients"][0]["cas"] == cas
    assert [(each["code"], each.get("repair")) for each in reading["problems"]] == [(code, repair)] * bool(code)


def test_a_row_of_units_and_a_ruled_line_are_no_ingredients():
    reading = read(b"Ingredient,Amount\n,(%)\n---,---\nWater,100\n```")
    assert (rows_of(reading), reading["problems"]) == ([("Water", None, 100, 100)], [])


ingredients = st.lists(
    st.tuples(
        st.sampled_from(["Acetone", "1,1-Difluoroethane", "Crème base; light", 'Resin "K"', "=Wax"]),
        st.sampled_from(["67-64-1", "75-37-6", "7732-18-5"]),
        st.integers(1, 9999).map(lambda number: Decimal(number) / 100),
    ),
    min_size=1,
    max_size=6,
)


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(
    ingredients,
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    st.sampled_from(",;\t"),
    st.sampled_from(".,"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.permutations(range(3)),
    st.booleans(),
)
def test_a_formulation_comes_back_from_any_text_file(listed, encoding, separator, mark, line_end, order, is_dressed):
    rows = [
        ("INGREDIENT", "Cas No.", "% by weight"),
        *((name, cas, str(percent).replace(".", mark)) for name, cas, percent in listed),
    ]
    rows = [[row[index] for index in order] for row in [*rows, *[("Total", "", "100")] * is_dressed]]
    csv.writer(out := io.StringIO(), delimiter=separator, lineterminator=line_end).writerows(
        [["Batch 7, blue"], []] * is_dressed + rows
    )
    assert rows_of(read(out.getvalue().encode(encoding))) == [(*each, each[2]) for each in listed]


@settings(derandomize=True, database=None, deadline=None, max_examples=20)
@given(ingredients)
def test_a_formulation_comes_back_from_any_workbook(listed):
    listed = [(name.lstrip("="), cas, percent) for name, cas, percent in listed]
    header = ["Component", "CAS", "Amount"]
    workbooks = [
        xlsx([], [header, *([name, cas, float(percent)] for name, cas, percent in listed)]),
        ods([header, *([name, cas, ("float", percent)] for name, cas, percent in listed)]),
        ods([header, *([name, cas, ("percentage", percent / 100)] for name, cas, percent in listed)]),
    ]
    for content in workbooks:
        assert rows_of(read(content)) == [(*each, each[2]) for each in listed]


TABLE = [["Ingredient", "Weight %"], ["Water", 100]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "a PDF"),
        (bytes(range(256)), "neither a spreadsheet nor text"),
        (zipped({"word/document.xml": ""}), "a Word document"),
        (xlsx(TABLE)[:-200], "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (xlsx(TABLE, TABLE), "each hold a formulation"),
        ("Ingredient,%\n丙酮,100".encode("gbk"), "Line 2 is neither UTF-8 nor"),
        ("Ingredient,%\nCrème,50\n".encode() + b"Caf\xe9,50", "Line 3 is neither UTF-8 nor"),
        (b"Dear agency,\nsee attached.", "No table"),
        (b"Ingredient,Weight %\n1,2-Butanediol,100", "Row 2 has more cells"),
        (b'Ingredient,Weight %\n"Water,90\nEthanol,5\nAcetone,5\n', "Row 2 opens a quotation mark"),
        (b"Ingredient,Weight %\n" + b"Water,1\n" * 2001, "more than 2,000"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_an_unreadable_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read(content)


def test_a_numeric_cell_keeps_its_value_beside_a_decimal_comma():
    reading = read(xlsx([["Ingredient", "Weight %"], ["A", 12.345], ["B", "<0,05"], ["C", 87.655]]))
    assert [each["max_percent"] for each in reading["ingredients"]] == ["12.345", "0.05", "87.655"]
    assert reading["problems"] == []
