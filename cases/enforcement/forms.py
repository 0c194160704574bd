from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import QuerySet

from accounts.models import today
from cases.models import Notice, Payment, Violation, Worksheet
from pages.forms import GroupedForm, LongTextField, RowsField, fields_of, form_for

_RATES = ["rate_per_ton", "days", "rate_per_day"]
_PENALTY = ["penalty", "provision", "explanation"]
_MOST_INSTALLMENTS = 60


class NoticeForm(forms.Form):
    violations = RowsField(
        Violation.objects.none(),
        widget=forms.CheckboxSelectMultiple,
        help_text="The company’s open violations. Several cases can share a notice and its settlement.",
    )
    statement = fields_of(Notice, "statement")["statement"]

    def __init__(self, *args: Any, violations: QuerySet[Violation], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["violations"].queryset = violations  # type: ignore[attr-defined]


class WorksheetForm(GroupedForm):
    groups = {"Rates": _RATES, "Factors of Health and Safety Code 42403": list(Worksheet.FACTORS), "Penalty": _PENALTY}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= fields_of(Worksheet, *_RATES, *Worksheet.FACTORS, *_PENALTY)


class SalesForm(forms.Form):
    units_sold = forms.IntegerField(min_value=0, max_value=2_000_000_000)
    unit_size = forms.DecimalField(max_digits=9, decimal_places=4)


class SettlementForm(forms.Form):
    decided_on = forms.DateField(label="Date of the settlement", initial=today)
    amount = forms.DecimalField(label="Penalty, $", min_value=0, max_digits=12, decimal_places=2)
    first_due_on = forms.DateField(label="The first payment is due on", initial=today)
    count = forms.IntegerField(label="Number of monthly payments", min_value=1, max_value=_MOST_INSTALLMENTS, initial=1)
    note = LongTextField(label="Terms", required=False, help_text="Needed if there is no penalty.")

    def clean(self) -> None:
        first, settled = self.cleaned_data.get("first_due_on"), self.cleaned_data.get("decided_on")
        if settled and settled > today():
            self.add_error("decided_on", "This is in the future.")
        elif first and settled and not 0 <= (first - settled).days < 3660:
            self.add_error("first_due_on", "This must be on or after the date of the settlement, and within ten years.")

    def installments(self) -> list[tuple[date, Decimal]]:
        """Equal to the cent, with what is left over in the first."""
        amount, count, first = (self.cleaned_data[name] for name in ("amount", "count", "first_due_on"))
        each = (amount * 100 // count) / 100
        months = [divmod(first.year * 12 + first.month - 1 + index, 12) for index in range(1, count)]
        later = [(date(year, month + 1, min(first.day, 28)), each) for year, month in months]
        return [row for row in [(first, amount - each * (count - 1)), *later] if row[1]]


class ReferralForm(forms.Form):
    decided_on = forms.DateField(label="Date of the referral", initial=today)
    note = LongTextField(label="To whom, and why")


PaymentForm = form_for(Payment, "received_on", "amount", "reference")
