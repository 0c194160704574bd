import shutil
from datetime import date
from decimal import Decimal

import pytest

from rulebook.catalog import TABLES
from rulebook.choices import AssayKind
from rulebook.loader import STARTER, load_starter
from rulebook.models import Category, Limit, RuleSet, Substance, TestMethod
from rulebook.request_rules import request_rule

pytestmark = pytest.mark.django_db


@pytest.fixture
def upgrade(tmp_path):
    """Loads a later release's starter tables: today's, with one more limit."""

    def load(limit):
        shutil.copytree(STARTER, tmp_path, dirs_exist_ok=True)
        with (tmp_path / "limits.csv").open("a") as file:
            file.write(f"{limit},Regulation 8,secondary,secondary,\n")
        load_starter(tmp_path)

    return load


def stripper_limits():
    return list(Limit.objects.filter(category__code="paint-stripper").values_list("limit", flat=True))


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_every_starter_row_is_loaded_and_valid(table):
    rows = list(table.rows())
    assert len(rows) == len((STARTER / f"{table.sheet}.csv").read_text().splitlines()) - 1
    for row in rows:
        row.clean_fields(exclude=["rule_set", "category", "source"])
        row.clean()


def test_no_starter_row_comes_confirmed():
    assert not any(row.confirmed for table in TABLES.values() if table.is_confirmable for row in table.rows())


def test_figures_keep_their_digits_and_blanks_stay_unknown():
    assert str(Substance.objects.get(name="Propane").density_g_ml) == "0.500"
    assert Substance.objects.get(name="Asphalt").mir_2010 is None


def test_every_kind_of_assay_has_a_test_method():
    assert {kind for method in TestMethod.objects.all() for kind in method.assay_kinds} == set(AssayKind)


def test_silence_is_a_violation_only_for_formulation_data_under_method_310():
    california, district = (RuleSet.objects.get(code=code) for code in ("ca-consumer", "dc-architectural"))
    assert request_rule(california, "formulation").silence_is_violation
    assert not request_rule(california, "explanation").silence_is_violation
    default = request_rule(district, "formulation")
    assert (default.working_days, default.silence_is_violation) == (25, False)


def test_an_upgrade_adds_a_new_row(upgrade):
    upgrade("baaqmd,paint-stripper,any,any,voc_g_per_l_material,350,2020-01-01,")
    assert stripper_limits() == [350]


def test_an_upgrade_neither_overwrites_nor_resurrects():
    Limit.objects.filter(category__code="brake-cleaner").update(limit=Decimal(9), made_from=date(2001, 2, 3))
    Substance.objects.get(name="Asphalt").delete()
    before = list(Limit.objects.order_by("pk").values())

    load_starter()

    assert list(Limit.objects.order_by("pk").values()) == before
    assert not Substance.objects.filter(name="Asphalt").exists()


def test_an_upgrade_leaves_out_a_row_that_would_overlap_the_agencys(upgrade, caplog):
    category = Category.objects.get(code="paint-stripper")
    Limit.objects.create(
        rule_set=category.rule_set, category=category, form="liquid", measure="voc_g_per_l_material", limit=25
    )
    upgrade("baaqmd,paint-stripper,any,any,voc_g_per_l_material,350,2020-01-01,")
    assert stripper_limits() == [25]
    assert "overlap" in caplog.text


def test_an_upgrade_leaves_out_a_row_whose_category_the_agency_removed(upgrade):
    Category.objects.get(code="paint-stripper").delete()
    upgrade("baaqmd,paint-stripper,any,any,voc_g_per_l_material,350,2020-01-01,")
    assert stripper_limits() == []
