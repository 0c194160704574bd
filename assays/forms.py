from functools import partial
from typing import Any

from django import forms
from django.db.models import QuerySet

from accounts.models import User
from assays.importing import IGNORE, Plan, known_meanings, read_meaning
from assays.instruments.rows import Results
from assays.models import AcceptanceLimit, Assay, Batch, Instrument, MethodApproval
from assays.recording import Run
from assays.units import UNITS, Aliquot, unit_written_as
from pages.forms import LongTextField, UploadField, form_for
from pages.sheets import SheetForm
from records.files import store_file
from rulebook.lookup import cas_of
from rulebook.models import AssayKind, TestMethod
from rulebook.snapshot import current_rulebook
from samples.models import Sample

_RECENT_BATCHES = 30
MOST_NAMES = 1000
_Figure = partial(forms.DecimalField, max_digits=20, decimal_places=10)


def methods_serving(*kinds: str) -> QuerySet[TestMethod]:
    in_use = TestMethod.objects.filter(retired=False)
    return in_use.filter(pk__in=[each.pk for each in in_use if set(kinds) & set(each.assay_kinds)])


class RunForm(forms.Form):
    """How and when a test was done."""

    test_method = forms.ModelChoiceField(TestMethod.objects.none(), empty_label="Choose")
    instrument = forms.ModelChoiceField(Instrument.objects.filter(retired=False), empty_label="Choose")
    performed_on = forms.DateField(label="Date of the test")
    batch = forms.ModelChoiceField(Batch.objects.none(), required=False, empty_label="None")
    purpose = forms.ChoiceField(
        choices=Assay.Purpose,
        help_text="Once verified, a retest replaces the earlier result. A compound that it does not name keeps its "
        "amount, but its hydrocarbon bins replace all earlier ones.",
    )

    def offer(self, *kinds: str) -> None:
        recent = list(Batch.objects.order_by("-pk").values_list("pk", flat=True)[:_RECENT_BATCHES])
        batches = Batch.objects.filter(pk__in=[*recent, self.initial.get("batch")]).order_by("-pk")
        self.fields["test_method"].queryset = methods_serving(*kinds)  # type: ignore[attr-defined]
        self.fields["batch"].queryset = batches  # type: ignore[attr-defined]

    def run(self, **more: Any) -> Run:
        return Run(**{name: self.cleaned_data[name] for name in RunForm.base_fields} | more)


class AssayForm(SheetForm, RunForm):
    raw_file = UploadField(required=False, help_text="The instrument's own file or printout.")
    note = LongTextField(required=False)

    def __init__(self, *args: Any, kind: str, **kwargs: Any) -> None:
        self.rulebook = current_rulebook()
        super().__init__(*args, resolve=partial(cas_of, rulebook=self.rulebook), **kwargs)
        self.offer(kind)

    def run_with_file(self, user: User, earlier: Assay | None = None) -> Run:
        upload = self.cleaned_data["raw_file"]
        raw_file = store_file(user, upload) if upload else earlier and earlier.raw_file
        return self.run(raw_file=raw_file, note=self.cleaned_data["note"])


class ImportForm(RunForm):
    """Asks once for each of a file's samples, names and units."""

    negatives_are_absent = forms.BooleanField(label="Take negative amounts as not detected", required=False)

    def __init__(self, *args: Any, results: Results, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer(AssayKind.COMPOUNDS, AssayKind.WATER, AssayKind.AMMONIUM, AssayKind.TOTAL_VOLATILES)
        self.rulebook, self.known_samples = current_rulebook(), Sample.objects.visible_to(user)
        self.samples = list(dict.fromkeys(row.sample or "" for row in results.rows))[:MOST_NAMES]
        self.names = list(dict.fromkeys(row.compound for row in results.rows))[:MOST_NAMES]
        self.units = list(dict.fromkeys(row.unit or "" for row in results.rows if row.amount is not None))[:MOST_NAMES]
        numbers = set(
            self.known_samples.filter(number__in=[each.upper() for each in self.samples]).values_list(
                "number", flat=True
            )
        )
        for index, name in enumerate(self.samples):
            shown = name or "(no name)"
            known = name.upper() if name.upper() in numbers else ""
            self._add(f"sample-{index}", forms.CharField, f"Sample number of {shown}", initial=known)
            for key, label in (("grams", "Aliquot, g"), ("ml", "Made up to, mL"), ("dilution", "Further dilution")):
                self._add(f"{key}-{index}", partial(_Figure, min_value=0.000001), f"{label}, of {shown}")
        for index, (name, meaning) in enumerate(known_meanings(self.names, self.rulebook).items()):
            substance = self.rulebook.substance(meaning)
            self._add(
                f"name-{index}", forms.CharField, f"Meaning of {name}", initial=substance.name if substance else meaning
            )
            self.fields[f"name-{index}"].widget.attrs["list"] = "substances"
        choices = [("", "Choose"), *((code, unit.label) for code, unit in UNITS.items())]
        for index, unit in enumerate(self.units):
            label = f"“{unit}” in the file means" if unit else "Amounts without a unit are in"
            self.fields[f"unit-{index}"] = forms.ChoiceField(
                label=label, choices=choices, initial=unit_written_as(unit), required=False
            )
        if not any(problem.code == "amount-negative" for problem in results.problems):
            del self.fields["negatives_are_absent"]

    def _add(self, name: str, kind: Any, label: str, **options: Any) -> None:
        self.fields[name] = kind(label=label, required=False, **options)
        self.fields[name].widget.attrs["aria-label"] = label

    def sample_rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        keys = ("sample", "grams", "ml", "dilution")
        return [(name, [self[f"{key}-{index}"] for key in keys]) for index, name in enumerate(self.samples)]

    def name_rows(self) -> list[tuple[str, forms.BoundField]]:
        return [(name, self[f"name-{index}"]) for index, name in enumerate(self.names)]

    def plain_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith("unit-") or "-" not in name]

    def clean(self) -> None:
        data, samples, meanings = self.cleaned_data, {}, {}
        typed = {index: data.get(f"sample-{index}", "").upper() for index in range(len(self.samples))}
        found = self.known_samples.in_bulk(filter(None, typed.values()), field_name="number")
        for index, number in typed.items():
            if number in found:
                aliquot = Aliquot(
                    data.get(f"grams-{index}"),
                    data.get(f"ml-{index}"),
                    data.get(f"dilution-{index}") or Aliquot().dilution,
                )
                samples[self.samples[index]] = (found[number], aliquot)
            elif number:
                self.add_error(f"sample-{index}", f"There is no sample {number}.")
        for index, name in enumerate(self.names):
            if meaning := read_meaning(data.get(f"name-{index}", ""), self.rulebook):
                meanings[name] = meaning
            else:
                self.add_error(
                    f"name-{index}", f"Give a substance, a CAS number, a bin such as “bin 6”, or “{IGNORE}”."
                )
        units = {unit: data.get(f"unit-{index}", "") for index, unit in enumerate(self.units)}
        self.plan = Plan(samples, meanings, units, data.get("negatives_are_absent", False))


class VerifyForm(forms.Form):
    reason = LongTextField(required=False, help_text="Needed where a batch has failed a check.")


class CheckForm(forms.Form):
    limit = forms.ModelChoiceField(AcceptanceLimit.objects.filter(retired=False), label="Check", empty_label="Choose")
    value = _Figure(label="Result")
    twin = _Figure(label="Second result, for a duplicate", required=False)


ApprovalForm = form_for(
    MethodApproval,
    "authority",
    "approved_on",
    test_method=forms.ModelChoiceField(TestMethod.objects.filter(is_alternative=True), empty_label="Choose"),
    file=UploadField(label="The written approval"),
)
