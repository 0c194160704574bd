import copy
from decimal import Decimal
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from methods.calculator import answer_or_error, calculate
from methods.declared.comparison import Tolerances, compare
from methods.declared.content import declared_content
from methods.declared.formulation import Formulation
from methods.declared.verified import with_verified_formulation
from methods.entry import ProductInput
from tests.methods.test_examples import ANSWERED

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)
ACETONE, TOLUENE, ETHANOL, GLYCEROL = "67-64-1", "108-88-3", "64-17-5", "56-81-5"
WATER, PROPANE, CARBON_DIOXIDE, TITANIA = "7732-18-5", "74-98-6", "124-38-9", "13463-67-7"
BRAKE_CLEANER = {"rule_set": "ca-consumer", "category": "brake-cleaner", "form": "aerosol", "made_on": "2026-01-15"}


def tenths(least, most):
    return st.integers(least * 10, most * 10).map(lambda number: Decimal(number) / 10)


compounds = st.lists(
    st.fixed_dictionaries({"cas": st.sampled_from([ACETONE, TOLUENE, ETHANOL, "79-20-9"]), "percent": tenths(0, 15)}),
    max_size=5,
)
grams = tenths(1, 500)


def can(liquid, propellant):
    gases = [{"cas": PROPANE, "percent": 70}, {"cas": CARBON_DIOXIDE, "percent": 30}]
    return {"non_propellant_g": liquid, "propellant_g": propellant, "propellant": gases}


@seeded
@given(compounds, st.randoms(use_true_random=False), st.sampled_from(["310-direct", "310-pwmir", "310-antiperspirant"]))
def test_the_order_of_compounds_changes_nothing(work, listed, chance, method):
    shuffled = chance.sample(listed, len(listed))
    assert work(method, compounds=listed, aerosol=can(300, 40)) == work(
        method, compounds=shuffled, aerosol=can(300, 40)
    )


@seeded
@given(compounds, grams, grams, st.integers(2, 97))
def test_scaling_both_weights_changes_nothing(work, listed, liquid, propellant, factor):
    keys = {"total_volatile_percent": 95, "water_percent": 10, "compounds": listed}
    small, large = (work("310-voc", **keys, aerosol=can(liquid * each, propellant * each)) for each in (1, factor))
    assert small["results"] == large["results"]


@seeded
@given(st.sampled_from([0, 20, 50, 60, 75]), tenths(0, 10), tenths(0, 10))
def test_the_two_equations_agree_when_lvp_is_just_the_solids(work, water, solids, acetone):
    keys = {"water_percent": water, "compounds": [{"cas": ACETONE, "percent": acetone}]}
    by_volatiles = work("310-voc", total_volatile_percent=100 - solids, **keys)
    assert work("310-voc", lvp_percent=100 * solids / (100 - water), **keys)["results"] == by_volatiles["results"]


@seeded
@given(tenths(1, 20), tenths(1, 20), tenths(1, 20), tenths(0, 10), st.sampled_from([20, 50]), st.integers(0, 100))
def test_an_unchanged_product_is_declared_as_it_is_measured(
    rulebook, water, acetone, glycerol, titania, gas, driven_off
):
    """In percent of the liquid. The oven drives off some of the glycerol, which is an LVP-VOC."""
    liquid = {WATER: water, ACETONE: acetone, GLYCEROL: glycerol, TITANIA: titania}
    liquid[TOLUENE] = 100 - sum(liquid.values())
    whole = {cas: percent * (100 - gas) / 100 for cas, percent in liquid.items()} | {PROPANE: Decimal(gas)}
    rows = [{"name": cas, "cas": cas, "min_percent": percent, "max_percent": percent} for cas, percent in whole.items()]
    formulation = Formulation.read({"ingredients": rows})
    entry = {
        "method": "310-voc",
        "product": BRAKE_CLEANER,
        "total_volatile_percent": 100 - titania - glycerol * (100 - driven_off) / 100,
        "water_percent": water,
        "compounds": [{"cas": ACETONE, "percent": acetone}],
        "aerosol": {
            "non_propellant_g": 100 - gas,
            "propellant_g": gas,
            "propellant": [{"cas": PROPANE, "percent": 100}],
        },
    }
    true_voc = whole[TOLUENE] + gas
    declared = declared_content(formulation, ProductInput.read(BRAKE_CLEANER).as_product(), rulebook)
    final = calculate(with_verified_formulation(entry, formulation, rulebook, {}), rulebook)
    assert compare(calculate(entry, rulebook), formulation, Tolerances()).agrees
    assert Fraction(declared.results["voc_percent"]["value"]) == round(Fraction(true_voc), 1)
    assert final.results["voc_percent"]["value"] == declared.results["voc_percent"]["value"]


def leaves(value, path=()):
    yield path
    for key, each in enumerate(value) if isinstance(value, list) else value.items() if isinstance(value, dict) else ():
        yield from leaves(each, (*path, key))


odd = st.sampled_from(
    [None, "", "x", 0, -1, "1e-30", "1e12", "100", [], {}, [0], True, "NaN", "\ud800", 1e308, "0001-01-01"]
)


@settings(seeded, max_examples=1500)
@given(st.sampled_from(ANSWERED), st.data(), odd)
def test_any_wrong_value_gets_an_answer_or_a_refusal(rulebook, example, data, value):
    holder = entry = copy.deepcopy(example["input"])
    *parents, last = data.draw(st.sampled_from(list(leaves(entry))[1:]))
    for key in parents:
        holder = holder[key]
    holder[last] = value
    answer = answer_or_error(entry, rulebook)
    assert answer.get("error") or all(Decimal(each["value"]) >= 0 for each in answer["results"].values())
