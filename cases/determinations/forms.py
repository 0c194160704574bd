from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms

from assays.analysis import VerifiedAnalysis
from calculations.entries import Laboratory
from calculations.models import Determination
from methods.declared.comparison import Claim
from methods.m310.lvp import LVP_BELOW_MMHG
from pages.forms import LongTextField
from rulebook.models import AssayKind
from samples.models import Sample


class FinalForm(forms.Form):
    basis = forms.ChoiceField(label="It rests on", widget=forms.RadioSelect)
    note = LongTextField(
        label="Reasons", required=False, help_text="Needed if you depart from what the comparison shows."
    )

    def __init__(
        self,
        *args: Any,
        bases: Sequence[Determination.Basis],
        claims: Sequence[Claim],
        laboratory: Laboratory,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.fields["basis"].choices = [(each.value, each.label) for each in bases]  # type: ignore[attr-defined]
        choices = [("claimed", "Accept the claim"), ("0", "Do not accept it: it counts as VOC"), *_tested(laboratory)]
        self.rows = [claim.row for claim in claims]
        for claim in claims:
            label = f"The LVP-VOC claim for {claim.name}"
            self.fields[f"lvp-{claim.row}"] = forms.ChoiceField(label=label, choices=choices, initial="claimed")
        self.order_fields(["basis", *(f"lvp-{row}" for row in self.rows)])

    def lvp_findings(self) -> dict[int, Decimal]:
        chosen = {row: self.cleaned_data[f"lvp-{row}"] for row in self.rows}
        return {row: Decimal(choice.partition(" ")[0]) for row, choice in chosen.items() if choice != "claimed"}


def _tested(laboratory: Laboratory) -> list[tuple[str, str]]:
    """Each verified test of an ingredient that the manufacturer sent."""
    choices = []
    for sample in laboratory.sample.children.filter(kind=Sample.Kind.INGREDIENT):
        for assay in VerifiedAnalysis.of(laboratory.assays, sample).assays:
            if assay.kind in (AssayKind.DISTILLATION, AssayKind.VAPOR_PRESSURE):
                result = assay.results.all()[0]
                assert result.value is not None
                percent = (
                    result.value if assay.kind == AssayKind.DISTILLATION else 100 * (result.value < LVP_BELOW_MMHG)
                )
                choices.append((f"{percent} {assay.pk}", f"Use the test of {sample}. {result}"))
    return choices


class ApprovalForm(forms.Form):
    confirm_rules = forms.BooleanField(
        label="I have checked the rules above against the regulation, and confirm them", required=False
    )
    note = LongTextField(required=False)
