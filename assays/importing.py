"""Turns an instrument's export into assays: names to substances, units to weight percent, all or nothing."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError

from accounts.models import User
from accounts.roles import Role
from assays.findings import kept
from assays.instruments.layouts import read_results
from assays.instruments.rows import BELOW_CALIBRATION, LESS_THAN, NOT_DETECTED, ResultRow, Results
from assays.models import Assay, NameMapping, ResultsImport
from assays.recording import FilledSheet, Run, record_assays
from assays.sheets import SHEETS
from assays.units import Aliquot, weight_percent
from methods.cas import WATER, has_valid_check_digit, normalize_cas
from methods.measures import plain
from methods.refusal import Refusal
from methods.rules import Rulebook
from records.files import store_file
from records.transactions import action
from rulebook.models import AssayKind
from rulebook.snapshot import current_rulebook
from samples.models import Sample
from tables.numbers import plain_text

IGNORE = "ignore"
_BULK_KINDS = (AssayKind.WATER, AssayKind.AMMONIUM, AssayKind.TOTAL_VOLATILES)
_WRITTEN = {NOT_DETECTED: "ND", BELOW_CALIBRATION: "Below calibration"}
_MOST_ERRORS = 20


@dataclass(frozen=True)
class Plan:
    """The chemist's answers. Each mapping is keyed by what the file says, with "" where it says nothing."""

    samples: Mapping[str, tuple[Sample, Aliquot]]
    meanings: Mapping[str, str]
    units: Mapping[str, str]
    negatives_are_absent: bool = False


class _Reading(NamedTuple):
    meaning: str
    name: str
    amount: str


def upload_export(actor: User, content: bytes, name: str) -> ResultsImport:
    actor.require_role(Role.CHEMIST)
    read_results(content)
    return ResultsImport.objects.create(file=store_file(actor, content, name))


def read_meaning(text: str, rulebook: Rulebook) -> str | None:
    """A CAS number, "bin 6", a kind of assay or "ignore". None if the text is none of these exactly."""
    folded = " ".join(text.casefold().replace("_", " ").split())
    if folded.replace(" ", "-") in (IGNORE, *_BULK_KINDS):
        return folded.replace(" ", "-")
    if (match := re.fullmatch(r"bin ?([0-9]{1,3})", folded)) and rulebook.bin(int(match[1])):
        return f"bin {int(match[1])}"
    substance = rulebook.substance_named(folded)
    cas = substance.cas if substance else normalize_cas(text) if has_valid_check_digit(text) else None
    return AssayKind.WATER if cas == WATER else cas


def known_meanings(names: list[str], rulebook: Rulebook) -> dict[str, str]:
    """What the laboratory has said before or, failing that, what the rulebook knows by exactly that name."""
    kept_before = dict(NameMapping.objects.values_list("name", "meaning"))
    return {name: kept_before.get(name.casefold()) or read_meaning(name, rulebook) or "" for name in names}


def plan_assays(results: Results, plan: Plan) -> list[FilledSheet]:
    rulebook = current_rulebook()
    problems = defaultdict(list)
    for each in results.problems:
        problems[each.row].append(each)
    amounts: dict[tuple[Sample, str], list[_Reading]] = defaultdict(list)
    errors = []
    for row in results.rows:
        meaning = plan.meanings.get(row.compound, IGNORE)
        if (row.sample or "") not in plan.samples or meaning == IGNORE:
            continue
        sample, aliquot = plan.samples[row.sample or ""]
        problem = next(
            (each for each in problems.get(row.row, ()) if each.message.startswith(f"{row.compound}: ")), None
        )
        if problem and problem.code == "amount-negative" and plan.negatives_are_absent:
            row = row._replace(amount=None, qualifier=NOT_DETECTED)
        elif problem:
            errors.append(str(problem))
            continue
        try:
            amount = _amount(row, plan.units.get(row.unit or "", ""), aliquot, meaning, rulebook)
        except Refusal as refusal:
            errors.append(f"Row {row.row}: {row.compound}: {refusal.cause}")
        else:
            amounts[sample, _kind_of(meaning)].append(_Reading(meaning, row.compound, amount))
    if errors:
        raise ValidationError(errors[:_MOST_ERRORS])
    planned = [
        FilledSheet(*key, _readings(key[1], rows)) for key, rows in amounts.items() if any(row.amount for row in rows)
    ]
    if not planned:
        raise ValidationError(
            "No result would be saved. Give the sample number for at least one of the file's samples."
        )
    return planned


@action
def import_results(actor: User, upload: ResultsImport, planned: list[FilledSheet], plan: Plan, run: Run) -> list[Assay]:
    _require_new(upload, planned, run)
    assays = record_assays(actor, planned, replace(run, raw_file=upload.file))
    known = known_meanings(list(plan.meanings), current_rulebook())
    # A name that this test method cannot serve is ignored only until its own method's turn.
    postponed = {
        name
        for name, meaning in known.items()
        if meaning and plan.meanings[name] == IGNORE and _kind_of(meaning) not in run.test_method.assay_kinds
    }
    mappings = {name.casefold()[:400]: meaning for name, meaning in plan.meanings.items() if name not in postponed}
    NameMapping.objects.bulk_create(
        [NameMapping(name=name, meaning=meaning) for name, meaning in mappings.items()],
        update_conflicts=True,
        unique_fields=["name"],
        update_fields=["meaning"],
    )
    return assays


def _require_new(upload: ResultsImport, planned: list[FilledSheet], run: Run) -> None:
    """A file may hold the results of several test methods, and is then imported once for each."""
    sheets = {(each.sample.pk, each.kind): each.readings for each in planned}
    earlier = Assay.objects.filter(sample__in={each.sample for each in planned}, raw_file__sha256=upload.file.sha256)
    for assay in earlier.exclude(verification__accepted=False):
        readings, read = sheets.get((assay.sample_id, assay.kind)), SHEETS[assay.kind].read
        if readings and (assay.test_method_id == run.test_method.pk or read(readings) == read(assay.readings)):
            raise ValidationError(f"{assay} was imported from this file already, so nothing was added.")


def _kind_of(meaning: str) -> str:
    return meaning if meaning in _BULK_KINDS else AssayKind.COMPOUNDS


def _amount(row: ResultRow, unit: str, aliquot: Aliquot, meaning: str, rulebook: Rulebook) -> str:
    """As a chemist would write it on the bench sheet."""
    if meaning in _BULK_KINDS and row.qualifier:
        raise Refusal("", "This needs a number. Enter it on its bench sheet, and leave it out here.")
    if row.amount is None:
        return _WRITTEN.get(row.qualifier or "", "")
    percent: Decimal = weight_percent(row.amount, unit, aliquot, rulebook.substance(meaning))
    if percent > 100:
        raise Refusal("", f"This comes to {percent:.1f} % by weight. Check the unit and the aliquot.")
    return ("<" if row.qualifier == LESS_THAN else "") + plain(kept(percent))


def _readings(kind: str, rows: list[_Reading]) -> dict[str, Any]:
    if kind != AssayKind.COMPOUNDS:
        return {"percent": [row.amount for row in rows if row.amount]}
    # The names tell a replicate from another peak of the same substance.
    return {
        "compounds": [
            {"percent": amount, "name": plain_text(name)[:200]}
            | ({"bin": meaning[4:]} if meaning.startswith("bin ") else {"cas": meaning})
            for meaning, name, amount in rows
        ]
    }
