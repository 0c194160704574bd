import csv
import io
from datetime import UTC, date, datetime
from decimal import Decimal

import openpyxl
import pytest
from django.http import HttpResponse

from tables import writer
from tables.writer import write_csv, write_xlsx


def as_workbook(rows, title="Cases"):
    out = HttpResponse()
    write_xlsx(out, {title: (["Value"], iter(rows))})
    return openpyxl.load_workbook(io.BytesIO(out.content))


def as_csv(row):
    out = io.BytesIO()
    write_csv(out, ["Value"], iter([row]))
    return list(csv.reader(io.StringIO(out.getvalue().decode("utf-8-sig"), newline="")))[1]


@pytest.mark.parametrize("text", ["012345678905", "75-09-2", "=SUM(A1:A9)", "#N/A", "+1 Cleaner", "三和化工"])
def test_text_stays_text_in_a_workbook(text):
    cell = as_workbook([[text]]).active["A2"]
    assert (cell.value, cell.data_type, cell.number_format) == (text, "s", "@")


def test_numbers_and_dates_are_typed_cells():
    row = [Decimal("12.50"), 3, date(2026, 3, 1), datetime(2026, 3, 1, 23, 30, tzinfo=UTC), None, True]
    cells = as_workbook([row]).active[2]
    assert [cell.data_type for cell in cells[:4]] == ["n", "n", "d", "d"]
    assert (cells[0].value, cells[0].number_format) == (12.5, "0.00")
    assert cells[3].value.isoformat() == "2026-03-01T23:30:00"
    assert [cell.value for cell in cells[4:]] == [None, "Yes"]


def test_control_characters_are_marked_and_titles_made_legal():
    sheet = as_workbook([["a\x00b\x1bc\ud800\nd"]], title="VOC: g/L [2026]").active
    assert (sheet.title, sheet["A2"].value) == ("VOC  g L  2026", "a�b�c�\nd")


def test_rows_past_a_full_sheet_go_on_to_the_next(monkeypatch):
    monkeypatch.setattr(writer, "_SHEET_ROWS", 2)
    workbook = as_workbook([[1], [2], [3]])
    assert [list(sheet.values) for sheet in workbook] == [[("Value",), (1,), (2,)], [("Value",), (3,)]]


def test_csv_holds_no_formula():
    assert as_csv(["=1+1", " @x", "-2+3", "+A1", "-0.5"]) == ["'=1+1", "' @x", "'-2+3", "'+A1", "-0.5"]


def test_csv_keeps_zeros_and_shows_no_exponent():
    row = ["012345678905", Decimal("5E-5"), 5e-05, None, date(2026, 3, 1), 'a,"b"\nc']
    assert as_csv(row) == ["012345678905", "0.00005", "0.00005", "", "2026-03-01", 'a,"b"\nc']
