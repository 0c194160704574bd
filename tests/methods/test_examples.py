"""The answers in calculations.json were worked in exact fractions, apart from this code."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from methods.calculator import answer_or_error, calculate
from methods.rules import Rulebook

EXAMPLES = json.loads((Path(__file__).parents[1] / "examples/calculations.json").read_text())
ANSWERED = [each for each in EXAMPLES if not each.get("refused")]


def named(example):
    return example["name"]


@pytest.mark.parametrize("example", ANSWERED, ids=named)
def test_gives_the_answer(example, rulebook):
    answer = calculate(example["input"], rulebook).as_json()
    for measure, expected in example["results"].items():
        result = answer["results"][measure]
        if "tolerance" in expected:
            assert abs(Decimal(result["value"]) - Decimal(expected["value"])) <= Decimal(expected["tolerance"])
        else:
            assert {key: result[key] for key in expected} == expected
    assert set(example.get("warnings", ())) <= {each["code"] for each in answer["warnings"]}


@pytest.mark.parametrize("example", [each for each in EXAMPLES if each.get("refused")], ids=named)
def test_refuses_and_names_the_key(example, rulebook):
    key, _, cause = answer_or_error(example["input"], rulebook)["error"].partition(": ")
    assert key.isascii()
    assert " " not in key
    assert cause


@pytest.mark.parametrize("example", ANSWERED, ids=named)
def test_the_rows_kept_with_an_answer_give_it_again(example, rulebook):
    working = calculate(example["input"], rulebook)
    kept = Rulebook.from_json(json.loads(json.dumps(working.rules_used().as_json())))
    assert calculate(example["input"], kept).as_json() == working.as_json()
