from datetime import date
from decimal import Decimal

import pytest

from methods.calculator import calculate
from methods.declared.comparison import Tolerances, compare
from methods.declared.content import declared_content
from methods.declared.formulation import Formulation
from methods.declared.verified import with_verified_formulation
from methods.refusal import Refusal
from methods.rules import Product


def formulation(*rows, **facts):
    """A row is a name, its least and most percent, and its flags."""
    listed = [
        {"name": name, "min_percent": least, "max_percent": most, **(flags[0] if flags else {})}
        for name, least, most, *flags in rows
    ]
    return Formulation.read({"ingredients": listed, **facts})


def product(category="glass-cleaner", form="liquid", rule_set="ca-consumer", **more):
    return Product(rule_set=rule_set, category=category, form=form, made_on=date(2026, 1, 15), **more)


@pytest.mark.parametrize(
    ("regulated", "declared", "measure", "value", "verdict"),
    [
        (product(), formulation(("Water", 90, 99), ("Ethanol", 1, 5)), "voc_percent", "1.0 to 5.0", "unsettled"),
        # The water's range leaves no more than 2.5 % for the ethanol.
        (product(), formulation(("Water", "97.5", 99), ("Ethanol", 1, 5)), "voc_percent", "1.0 to 2.5", "complies"),
        (
            product(),
            formulation(("Water", 95, 95), ("Scent", 5, 5, {"fragrance": True})),
            "voc_percent",
            "3.0",
            "complies",
        ),
        (
            product(),
            formulation(("Water", 90, 90), ("Ethanol", 10, 10, {"water_percent": 60})),
            "voc_percent",
            "4.0",
            "exceeds",
        ),
        (
            product(),
            formulation(("Water", 70, 70), ("Ethanol", 30, 30), dilution_water=9),
            "voc_percent",
            "3.0",
            "complies",
        ),
        (
            product(),
            formulation(("Water", 90, 90), ("Toluene", 10, 10, {"lvp_basis": "carbons", "exempt": True})),
            "voc_percent",
            "10.0",
            "exceeds",
        ),
        (
            product("paint-thinner", area="south-coast"),
            formulation(("Acetone", 97, 97), ("Glycerol", 3, 3), density_g_ml="0.8"),
            *("voc_g_per_l_material", "24", "complies"),
        ),
        (
            product("flat", rule_set="dc-architectural"),
            formulation(
                ("Water", "48.6", "48.6"),
                ("Ethanol", "3.4", "3.4"),
                ("Resin", 48, 48, {"solid": True}),
                density_g_ml="1.32",
            ),
            *("voc_g_per_l_coating", "126", "exceeds"),
        ),
        (
            product("deodorant", "aerosol", "ca-antiperspirant"),
            formulation(("Ethanol", 60, 60), ("Isobutane", 40, 40)),
            *("hvoc_percent", "40.0", "exceeds"),
        ),
    ],
)
def test_what_a_formulation_gives(rulebook, regulated, declared, measure, value, verdict):
    result = declared_content(declared, regulated, rulebook).results[measure]
    assert (result["value"], result["verdict"]) == (value, verdict)


MEASURED = {
    "method": "310-voc",
    "product": product("multi-purpose-lubricant").as_json(),
    "total_volatile_percent": 70,
    "water_percent": 0,
    "compounds": [{"cas": "108-88-3", "percent": "5.6"}, {"cas": "67-56-1", "percent": 1}],
}


def test_the_comparison_marks_differences_strangers_and_claims(rulebook):
    declared = formulation(("Toluene", 5, 5, {"exempt": True}), ("Base oil", 95, 95, {"lvp_basis": "distillation"}))
    comparison = compare(calculate(MEASURED, rulebook), declared, Tolerances())
    assert {line.name: line.finding for line in comparison.lines} == {
        "Total volatiles": "Agrees",
        "Water": "Agrees",
        "Toluene (108-88-3)": "Differs",
        "Methanol (67-56-1)": "Found but not declared",
    }
    assert [(claim.name, claim.is_open) for claim in comparison.claims] == [("Toluene", False), ("Base oil", True)]


def test_the_agencys_finding_replaces_a_claim(rulebook):
    declared = formulation(("Toluene", 5, 5), ("Base oil", 95, 95, {"lvp_basis": "distillation"}))
    values = [
        calculate(with_verified_formulation(MEASURED, declared, rulebook, findings), rulebook).results["voc_percent"][
            "value"
        ]
        for findings in ({}, {2: Decimal(80)}, {2: Decimal(0)})
    ]
    assert values == ["5.0", "24.0", "70.0"]


def test_a_range_across_the_limit_settles_nothing(rulebook):
    declared = formulation(("Toluene", 5, 15), ("Base oil", 85, 95, {"lvp_basis": "distillation"}))
    with pytest.raises(Refusal, match="straddle the limit"):
        with_verified_formulation(MEASURED, declared, rulebook, {})
