from datetime import date
from decimal import Decimal
from io import BytesIO

import openpyxl
import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from methods.calculator import calculate
from records.models import AuditEvent
from rulebook import actions
from rulebook.catalog import TABLES
from rulebook.models import Category, Limit, RuleSet, Substance
from rulebook.snapshot import current_rulebook
from rulebook.spreadsheets.export import export_workbook
from rulebook.spreadsheets.importing import apply_import, preview_import, upload_spreadsheet

pytestmark = pytest.mark.django_db

LIMITS = "rule_set,category,form,area,measure,made_from,made_before,limit,citation,remove"
BRAKE_CLEANER = "ca-consumer,brake-cleaner,any,any,voc_percent"
ANOTHER_STATE = {
    "Limits": [
        ["rule_set", "category", "form", "area", "measure", "made_from", "limit", "citation"],
        ["xx", "brake-cleaner", None, None, "voc_percent", date(2020, 1, 1), 45, "Rule 5(a)"],
    ],
    "Categories": [["Rule set", "Category", "Name", "Method"], ["xx", "brake-cleaner", "Brake cleaner", "310-voc"]],
    "Rule sets": [["rule_set", "name"], ["xx", "Fictional state"]],
}


def workbook(sheets):
    book, out = openpyxl.Workbook(write_only=True), BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def exported(*kinds):
    out = BytesIO()
    export_workbook(out, [TABLES[kind] for kind in kinds or TABLES])
    return out.getvalue()


def upload_csv(actor, *lines, name="limits.csv"):
    return upload_spreadsheet(actor, "\n".join(lines).encode(), name)


def apply(actor, upload):
    return apply_import(actor, upload, preview_import(actor, upload).revision)


def brake_cleaner_tiers():
    return [(row.limit, str(row.made_from)) for row in Limit.objects.filter(category__code="brake-cleaner")]


def test_an_exported_workbook_imports_with_no_change(supervisor, limit):
    actions.confirm_row(supervisor, limit)
    actions.correct_row(supervisor, limit.category, {"name": "=1+1", "note": "Two\r\nlines,  spaced"}, "Why")

    outcome = preview_import(supervisor, upload_spreadsheet(supervisor, exported(), "rulebook.xlsx")).outcome

    assert (outcome.problems, outcome.changes) == ([], [])
    assert outcome.unchanged == sum(table.model.objects.count() for table in TABLES.values())


def test_exported_cas_numbers_and_figures_are_text():
    rows = openpyxl.load_workbook(BytesIO(exported("substance")))["substances"].iter_rows(values_only=True)
    propane = next(row for row in rows if row[1] == "Propane")
    assert (propane[0], propane[6]) == ("74-98-6", "0.500")


def test_another_state_brings_its_own_limits(supervisor):
    upload = upload_spreadsheet(supervisor, workbook(ANOTHER_STATE), "ours.xlsx")
    assert preview_import(supervisor, upload).outcome.counts["added"] == 3
    assert not RuleSet.objects.filter(code="xx").exists()

    apply(supervisor, upload)

    product = {"rule_set": "xx", "category": "brake-cleaner", "form": "liquid", "made_on": "2026-01-15"}
    entry = {"method": "310-voc", "product": product, "total_volatile_percent": 60, "water_percent": 20}
    result = calculate(entry, current_rulebook()).as_json()["results"]["voc_percent"]
    assert (result["value"], result["limit"], result["verdict"]) == ("40.0", "45", "complies")
    added = Limit.objects.get(rule_set__code="xx")
    assert (added.provenance, added.confirmed) == ("agency", False)
    assert "sheet Limits, row 2" in AuditEvent.objects.about(added).get().details["reason"]
    with pytest.raises(ValidationError, match="already been imported"):
        apply(supervisor, upload)


def test_a_changed_figure_is_previewed_audited_and_no_longer_confirmed(supervisor, limit):
    actions.confirm_row(supervisor, limit)
    upload = upload_csv(supervisor, LIMITS, f"{BRAKE_CLEANER},2010-12-31,,9.0,17 CCR 94509(a),")

    [change] = preview_import(supervisor, upload).outcome.changes
    assert (change.edit.differences["limit"], change.edit.cleared_confirmation) == (("10", "9.0"), True)
    assert Limit.objects.get(pk=limit.pk).confirmed

    apply(supervisor, upload)
    limit.refresh_from_db()
    assert (str(limit.limit), limit.confirmed) == ("9.0", False)
    assert AuditEvent.objects.about(limit).last().details["changes"]["limit"]["old"] == "10"


def test_a_successor_may_stand_above_the_row_that_it_ends(supervisor):
    successor = f"{BRAKE_CLEANER},2030-01-01,,5,New text,"
    ended = f"{BRAKE_CLEANER},2010-12-31,2030-01-01,10,17 CCR 94509(a),"
    apply(supervisor, upload_csv(supervisor, LIMITS, successor, ended))
    assert brake_cleaner_tiers() == [(20, "2008-12-31"), (10, "2010-12-31"), (5, "2030-01-01")]


def test_a_start_date_is_moved_by_removing_and_adding(supervisor):
    lines = [f"{BRAKE_CLEANER},2011-01-01,,10,Text,", f"{BRAKE_CLEANER},2010-12-31,,,,yes"]
    apply(supervisor, upload_csv(supervisor, LIMITS, *lines))
    assert brake_cleaner_tiers() == [(20, "2008-12-31"), (10, "2011-01-01")]


def test_columns_left_out_stay_as_they_are_and_name_the_table(supervisor):
    apply(supervisor, upload_csv(supervisor, "cas,mir_2010", "0000067-64-1,0.37", name="from the lab.csv"))
    acetone = Substance.objects.get(cas="67-64-1")
    assert (acetone.mir_2010, acetone.molar_mass) == (Decimal("0.37"), Decimal("58.08"))


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        (f"{BRAKE_CLEANER},2030-01-01,,5,Text,", ", column made_from: The dates overlap"),
        (f"{BRAKE_CLEANER},1/2/2030,,5,Text,", ", column made_from: “1/2/2030” is not a date"),
        (f"{BRAKE_CLEANER},2010-12-31,,NaN,Text,", ", column limit: "),
        (f"{BRAKE_CLEANER},2010-12-31,,1e999999,Text,", ", column limit: "),
        (f"{BRAKE_CLEANER},2010-12-31,,,Text,", ", column limit: A number is needed"),
        (f"{BRAKE_CLEANER},2010-12-31,,10,,", ", column citation: "),
        (f"{BRAKE_CLEANER},2008-12-31,2010-12-31,18,Text,", ": Row 2 is for the same limit"),
        (f"{BRAKE_CLEANER},1999-01-01,,,,yes", ", column remove: The rulebook has no such limit"),
        (f"{BRAKE_CLEANER},2010-12-31,,10,Text,maybe", ", column remove: Write yes or no"),
        (f"{BRAKE_CLEANER},2010-12-31,,10,5,,Text", ": A cell stands under no heading"),
        ("ca-consumer,brakes,any,any,voc_percent,,,5,Text,", ", column category: There is no category"),
        ("baaqmd,paint-stripper,foam,any,voc_percent,,,5,Text,", ", column form: "),
    ],
)
def test_one_bad_row_is_named_and_nothing_is_saved(supervisor, line, problem):
    upload = upload_csv(supervisor, LIMITS, f"{BRAKE_CLEANER},2008-12-31,2010-12-31,19,Text,", "", line)
    with pytest.raises(ValidationError) as refusal:
        apply(supervisor, upload)
    [message] = refusal.value.messages
    assert f"row 4{problem}" in message
    assert brake_cleaner_tiers() == [(20, "2008-12-31"), (10, "2010-12-31")]


@pytest.mark.parametrize(
    ("sheets", "problem"),
    [
        ({"notes": [["to do"], ["call"]]}, "Sheet notes: This is no rulebook table"),
        ({"rule_sets": [["rule_set", "nmae"]]}, "Sheet rule_sets, row 1, column nmae: There is no such column"),
        ({"rule_sets": [["name"]]}, "Sheet rule_sets, row 1, column rule_set: This column is missing"),
        ({"rule_sets": [["rule_set", "name", "name"]]}, "column name: This column appears twice"),
        ({"rule_sets": [["rule_set"], ["yy"]]}, "Sheet rule_sets, row 2, column name: "),
        ({"rule_sets": [["rule_set", "remove"], ["baaqmd", "yes"]]}, "cannot be removed while categories"),
        ({"rule_sets": [["rule_set", "name"]]}, "changes nothing"),
    ],
)
def test_a_faulty_sheet_is_named(supervisor, sheets, problem):
    with pytest.raises(ValidationError, match=problem):
        apply(supervisor, upload_spreadsheet(supervisor, workbook(sheets), "ours.xlsx"))


def test_a_stale_preview_is_not_applied(supervisor, limit):
    upload = upload_spreadsheet(supervisor, workbook(ANOTHER_STATE), "ours.xlsx")
    preview = preview_import(supervisor, upload)
    actions.correct_row(supervisor, limit, {"limit": Decimal(9)}, "Misread")

    with pytest.raises(ValidationError, match="changed since your preview"):
        apply_import(supervisor, upload, preview.revision)
    assert not Category.objects.filter(rule_set__code="xx").exists()


def test_a_preview_takes_no_query_per_row(supervisor, django_assert_max_num_queries):
    lines = [f"baaqmd,paint-stripper,,,voc_percent,{y}-01-01,{y + 1}-01-01,5,Text," for y in range(1990, 2040)]
    upload = upload_csv(supervisor, LIMITS, *lines)
    with django_assert_max_num_queries(25):
        assert preview_import(supervisor, upload).outcome.counts["added"] == 50


def test_only_a_supervisor_imports(supervisor, chemist):
    upload = upload_spreadsheet(supervisor, workbook(ANOTHER_STATE), "ours.xlsx")
    with pytest.raises(PermissionDenied):
        apply_import(chemist, upload, preview_import(supervisor, upload).revision)
