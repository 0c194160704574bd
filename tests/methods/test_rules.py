"""What the examples leave out. Each expected figure is worked by hand in the test."""

import pytest

from methods.calculator import methods_for
from methods.entry import ProductInput
from methods.refusal import Refusal

LATEX = {"total_volatile_percent": 52, "water_percent": "48.6", "density_g_ml": "1.32"}
PAINT_CAN = {"non_propellant_g": 100, "propellant_g": 100, "propellant": [{"cas": "124-38-9", "percent": 100}]}


def product(category, form="liquid", rule_set="ca-consumer", made_on="2026-01-15", **more):
    return {"rule_set": rule_set, "category": category, "form": form, "made_on": made_on, **more}


def codes(answer):
    return {each["code"] for each in answer["warnings"]}


@pytest.mark.parametrize(("fragrance", "expected"), [("0.5", "4.5"), ("3", "3.0")])
def test_the_fragrance_allowance_is_the_lesser_of_two(work, fragrance, expected):
    answer = work(
        "310-voc",
        total_volatile_percent=99,
        water_percent=94,
        fragrance_percent=fragrance,
        product=product("glass-cleaner"),
    )
    assert answer["results"]["voc_percent"]["value"] == expected


def test_dilution_multiplies_by_the_products_share(work):
    answer = work("310-voc", total_volatile_percent=90, water_percent=50, dilution={"product_g": 1, "water_g": 15})
    assert answer["results"]["voc_percent"]["value"] == "2.5"


def test_can_weights_give_the_two_portions(work):
    can = {"full_g": "498.004", "vented_g": 478, "empty_g": 98}
    assert (
        work("310-voc", total_volatile_percent=50, water_percent=0, aerosol=can)["results"]["voc_percent"]["unrounded"]
        == "52.5"
    )


def test_water_and_ammonia_among_the_compounds_count_once(work):
    listed = [{"cas": "7732-18-5", "percent": 80}, {"cas": "7664-41-7", "percent": 1}]
    for measured in ({}, {"water_percent": 80, "ammonium_percent": 1}):
        assert (
            work("310-voc", total_volatile_percent=90, compounds=listed, **measured)["results"]["voc_percent"]["value"]
            == "9.0"
        )


@pytest.mark.parametrize(
    ("facts", "limit"),
    [
        ({"made_on": "22365", "purchased_on": "2025-12-30"}, "55"),
        ({"made_on": "2022-12-31", "purchased_on": "2026-01-01"}, "50"),
        ({"made_on": "2022-12-31", "purchased_on": "2023-06-01", "date_coded": False}, "50"),
    ],
)
def test_old_stock_keeps_its_limit_for_three_years_if_date_coded(work, facts, limit):
    answer = work(
        "310-voc",
        total_volatile_percent=60,
        water_percent=8,
        product=product("hair-finishing-spray", "pump-spray", **facts),
    )
    assert answer["results"]["voc_percent"]["limit"] == limit


@pytest.mark.parametrize(
    ("category", "also", "limit"), [("nonflat", "flat", "100"), ("flat", "industrial-maintenance", "340")]
)
def test_the_lowest_claimed_limit_applies_unless_a_category_is_excepted(work, category, also, limit):
    answer = work("d3960", **LATEX, product=product(category, rule_set="dc-architectural", also_claimed=[also]))
    assert answer["results"]["voc_g_per_l_coating"]["limit"] == limit


def test_without_a_limit_there_is_no_verdict(work):
    answer = work("310-voc", total_volatile_percent=1, water_percent=1, product=product("single-purpose-cleaner"))
    assert "verdict" not in answer["results"]["voc_percent"]
    assert "no-limit" in codes(answer)


def test_two_limits_choose_two_methods(rulebook):
    lubricant = ProductInput.read(product("multi-purpose-lubricant-alternate", "aerosol")).as_product()
    assert {each.code for each in methods_for(lubricant, rulebook)} == {"310-voc", "310-pwmir"}


@pytest.mark.parametrize(("made_on", "expected"), [("2014-06-01", "1.98"), ("2026-01-15", "2.00")])
def test_an_old_limit_takes_the_old_reactivities(work, made_on, expected):
    # Half of the can is toluene: 3.97 in 2001, and 4.00 in 2010.
    paint = product("flat", "aerosol", "ca-aerosol-coating", made_on)
    answer = work("310-pwmir", compounds=[{"cas": "108-88-3", "percent": 100}], aerosol=PAINT_CAN, product=paint)
    assert answer["results"]["pwmir"]["value"] == expected
    assert [each["share_percent"] for each in answer["shares"]] == ["100.0"]


@pytest.mark.parametrize(("percent", "is_found"), [("0.09", False), ("0.1", True)])
def test_the_floor_comes_before_a_ban(work, percent, is_found):
    compounds = [{"cas": "71-55-6", "percent": percent}]
    answer = work(
        "310-voc", total_volatile_percent=5, water_percent=0, compounds=compounds, product=product("brake-cleaner")
    )
    assert ("prohibited-compound" in codes(answer)) == is_found


def test_a_tint_base_is_judged_without_colorant(work):
    colorant = {"volume": 1, "total_volatile_percent": 60, "water_percent": 0, "density_g_ml": 1, "is_colorant": True}
    assert work("d3960", parts=[LATEX | {"volume": 9}, colorant])["results"]["voc_g_per_l_coating"]["value"] == "126"


def test_a_coating_with_many_solids_gets_no_low_solids_verdict(work):
    answer = work("d3960", **LATEX, product=product("low-solids", rule_set="dc-architectural"))
    assert not any("verdict" in each for each in answer["results"].values())
    assert "not-low-solids" in codes(answer)


def test_a_result_without_a_denominator_is_left_out(work):
    answer = work("d3960", total_volatile_percent=100, water_percent=100, density_g_ml="0.997", volume_solids_percent=0)
    assert list(answer["results"]) == ["voc_g_per_l_material"]
    assert "no-denominator" in codes(answer)


def test_a_short_curve_warns(work):
    answer = work("310-lvp", distillation=[{"percent": 5, "temperature_c": 170}, {"percent": 75, "temperature_c": 210}])
    assert codes(answer) == {"curve-cut-short"}


@pytest.mark.parametrize(
    ("method", "keys", "key"),
    [
        ("310-voc", {"total_volatile_percent": 90}, "water_percent"),
        ("310-voc", {"total_volatile_percent": True, "water_percent": 1}, "total_volatile_percent"),
        ("310-voc", {"total_volatile_percent": "1e-999999", "water_percent": 1}, "total_volatile_percent"),
        ("310-voc", {"total_volatile_percent": 9, "water_percent": []}, "water_percent"),
        (
            "310-voc",
            {"total_volatile_percent": 9, "water_percent": 1, "product": product("brake-cleaner", "aerosol")},
            "aerosol",
        ),
        (
            "310-voc",
            {"total_volatile_percent": 9, "water_percent": 1, "product": product("brake-cleaner", made_on="26367")},
            "product.made_on",
        ),
        ("310-antiperspirant", {"compounds": [{"cas": "2216-33-3", "percent": 5}]}, "compounds"),
        ("d3960", {"parts": [LATEX | {"volume": 1}], "parts_react": True}, "parts"),
        ("d3960", LATEX | {"density_g_ml": 1320}, "density_g_ml"),
        ("310-lvp", {}, "distillation"),
        ("310", {}, "method"),
    ],
)
def test_refusals_name_their_key(work, method, keys, key):
    with pytest.raises(Refusal) as refused:
        work(method, **keys)
    assert refused.value.key == key
