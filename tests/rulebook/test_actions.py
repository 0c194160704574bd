from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from records.models import AuditEvent
from rulebook import actions
from rulebook.catalog import TABLES
from rulebook.loader import load_starter
from rulebook.models import Category, Limit, ProhibitedCompound, Prohibition, RuleSet, Substance

pytestmark = pytest.mark.django_db

NEW_YEAR = date(2030, 1, 1)


def brake_cleaner_tiers():
    return list(Limit.objects.filter(category__code="brake-cleaner").values_list("limit", "made_from", "made_before"))


def stripper_limit(**values):
    category = Category.objects.get(code="paint-stripper")
    usual = {"measure": "voc_g_per_l_material", "limit": Decimal(350), "citation": "Regulation 8"}
    return {"rule_set": category.rule_set, "category": category, **usual, **values}


def refusal(action, *arguments):
    events = AuditEvent.objects.count()
    with pytest.raises(ValidationError) as raised:
        action(*arguments)
    assert AuditEvent.objects.count() == events
    return str(raised.value)


def test_confirming_records_who_and_what(supervisor, limit):
    actions.confirm_row(supervisor, limit, "Printed code, 2026")

    assert Limit.objects.get(pk=limit.pk).confirmed_by == supervisor
    event = AuditEvent.objects.about(limit).get()
    assert (event.actor, event.details["confirmed"]["limit"]) == (supervisor, "10")


def test_a_figure_that_changed_meanwhile_is_not_confirmed(supervisor, limit):
    actions.correct_row(supervisor, Limit.objects.get(pk=limit.pk), {"limit": Decimal(12)}, "Misread")
    assert "just been changed" in refusal(actions.confirm_row, supervisor, limit)


def test_a_confirmation_can_be_withdrawn(supervisor, limit):
    actions.confirm_row(supervisor, limit)
    actions.withdraw_confirmation(supervisor, limit, "Wrong table")
    assert not Limit.objects.get(pk=limit.pk).confirmed


def test_only_a_supervisor_changes_the_rulebook(inspector, limit):
    for action, *arguments in [
        (actions.confirm_row, limit),
        (actions.withdraw_confirmation, limit, "Why"),
        (actions.add_row, TABLES["limit"], stripper_limit()),
        (actions.correct_row, limit, {"limit": Decimal(1)}, "Why"),
        (actions.remove_row, limit, "Why"),
        (actions.supersede_row, limit, NEW_YEAR, {}),
        (actions.supersede_rule_set, limit.rule_set, NEW_YEAR, "New text"),
    ]:
        with pytest.raises(PermissionDenied):
            action(inspector, *arguments)


def test_correcting_a_figure_clears_its_confirmation_and_keeps_the_old_value(supervisor, limit):
    actions.confirm_row(supervisor, limit)
    actions.correct_row(supervisor, limit, {"limit": Decimal("9.50")}, "Misread")

    limit.refresh_from_db()
    assert (str(limit.limit), limit.confirmed) == ("9.50", False)
    assert (limit.provenance, limit.date_provenance) == ("agency", "unconfirmed")
    details = AuditEvent.objects.about(limit).last().details
    assert (details["changes"]["limit"], details["reason"]) == ({"old": "10", "new": "9.50"}, "Misread")


def test_a_new_synonym_leaves_a_confirmation_standing(supervisor):
    acetone = Substance.objects.get(cas="67-64-1")
    actions.confirm_row(supervisor, acetone)
    actions.correct_row(supervisor, acetone, {"synonyms": ["Aceton"]}, "Seen on a data sheet")
    assert Substance.objects.get(cas="67-64-1").confirmed


def test_a_later_end_clears_a_confirmation(supervisor, limit):
    actions.correct_row(supervisor, limit, {"made_before": NEW_YEAR}, "Sunset")
    actions.confirm_row(supervisor, limit)
    actions.correct_row(supervisor, limit, {"made_before": None}, "No sunset after all")
    assert not limit.confirmed


def test_a_ban_must_be_confirmed_again_when_its_group_grows(supervisor):
    ban = Prohibition.objects.get(category__code="brake-cleaner")
    actions.confirm_row(supervisor, ban)
    chloroform = {"group": "chlorinated-toxics", "cas": "67-66-3", "name": "Chloroform"}
    actions.add_row(supervisor, TABLES["prohibited-compound"], chloroform)
    assert not Prohibition.objects.get(pk=ban.pk).confirmed


def test_superseding_ends_the_old_row_and_leaves_it_confirmed(supervisor, limit):
    actions.confirm_row(supervisor, limit)
    successor = actions.supersede_row(supervisor, limit, NEW_YEAR, {"limit": Decimal(5)})

    assert brake_cleaner_tiers()[1:] == [(10, date(2010, 12, 31), NEW_YEAR), (5, NEW_YEAR, None)]
    assert Limit.objects.get(pk=limit.pk).confirmed
    assert (successor.confirmed, successor.provenance) == (False, "agency")


@pytest.mark.parametrize(
    ("made_from", "figure", "cause"),
    [(date(2010, 12, 31), 5, "must be after 2010-12-31"), (NEW_YEAR, 101, "above 100")],
)
def test_a_refused_successor_leaves_the_old_row_open(supervisor, limit, made_from, figure, cause):
    before = brake_cleaner_tiers()
    assert cause in refusal(actions.supersede_row, supervisor, limit, made_from, {"limit": Decimal(figure)})
    assert brake_cleaner_tiers() == before


def test_superseding_a_rule_set_carries_its_rows_over_unconfirmed(supervisor):
    rule_set = RuleSet.objects.get(code="ca-antiperspirant")
    actions.confirm_row(supervisor, Limit.objects.filter(rule_set=rule_set).first())
    elsewhere = brake_cleaner_tiers()

    assert actions.supersede_rule_set(supervisor, rule_set, NEW_YEAR, "17 CCR 94502 (2030)") == 8 + 2

    limits = Limit.objects.filter(rule_set=rule_set)
    assert limits.filter(made_before=NEW_YEAR).count() == 8
    new = limits.filter(made_from=NEW_YEAR)
    assert sorted(row.limit for row in new) == [0, 0, 0, 0, 0, 10, 10, 40]
    assert {(row.citation, row.confirmed) for row in new} == {("17 CCR 94502 (2030)", False)}
    assert brake_cleaner_tiers() == elsewhere


@pytest.mark.parametrize(
    ("second", "overlaps"),
    [
        ({"form": "liquid", "made_from": date(2029, 12, 31)}, True),
        ({"form": "any"}, True),
        ({"form": "liquid", "made_from": NEW_YEAR}, False),
        ({"form": "aerosol"}, False),
        ({"form": "liquid", "measure": "voc_percent", "limit": Decimal(35)}, False),
    ],
)
def test_overlapping_dates_are_refused(supervisor, second, overlaps):
    actions.add_row(supervisor, TABLES["limit"], stripper_limit(form="non-aerosol", made_before=NEW_YEAR))
    if overlaps:
        assert "overlap" in refusal(actions.add_row, supervisor, TABLES["limit"], stripper_limit(**second))
    else:
        assert actions.add_row(supervisor, TABLES["limit"], stripper_limit(**second)).pk


def test_a_correction_cannot_reach_into_the_tier_before(supervisor, limit):
    assert "overlap" in refusal(actions.correct_row, supervisor, limit, {"made_from": date(2010, 12, 30)}, "Why")


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"cas": "67-64-2"}, "check digit"),
        ({"cas": "acetone"}, "not a CAS number"),
        ({"cas": "0000067-64-1"}, "already exists"),
        ({"synonyms": ["DIMETHYL KETONE"]}, "already belongs to Acetone"),
        ({"density_g_ml": Decimal(0)}, "density_g_ml"),
    ],
)
def test_a_faulty_substance_is_refused(supervisor, values, cause):
    caffeine = {"cas": "58-08-2", "name": "Caffeine", "kind": "solid"}
    assert cause in refusal(actions.add_row, supervisor, TABLES["substance"], caffeine | values)


def test_a_measure_or_method_that_cannot_be_calculated_is_refused(supervisor, limit):
    assert "measure" in refusal(actions.add_row, supervisor, TABLES["limit"], stripper_limit(measure="voc"))
    assert "method" in refusal(actions.correct_row, supervisor, limit.category, {"method": "311"}, "Why")


def test_a_row_in_use_is_not_removed(supervisor, limit):
    assert "limits and prohibitions refer" in refusal(actions.remove_row, supervisor, limit.category, "Why")
    pcbtf = ProhibitedCompound.objects.get(group="pcbtf")
    assert "last compound" in refusal(actions.remove_row, supervisor, pcbtf, "Why")


def test_an_upgrade_undoes_neither_a_correction_nor_a_removal(supervisor, limit):
    actions.correct_row(supervisor, limit, {"limit": Decimal(9), "made_from": date(2011, 1, 1)}, "Misread")
    actions.remove_row(supervisor, Limit.objects.get(category=limit.category, limit=20), "Never in force")
    load_starter()
    assert brake_cleaner_tiers() == [(9, date(2011, 1, 1), None)]
    assert AuditEvent.objects.last().details["changes"]["limit"] == {"old": "20", "new": ""}
