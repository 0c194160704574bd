"""What every method's input has in common."""

from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from methods.date_codes import read_date_code
from methods.inputs import Cas, Day, Flag, Input, Percent, Rows, Text, Whole
from methods.refusal import Refusal
from methods.rules import Product, Substance
from methods.working import Working

Form = Literal["aerosol", "non-aerosol", "liquid", "pump-spray", "solid", "semisolid"]


class ProductInput(Input):
    rule_set: Text
    category: Text
    form: Form
    area: Literal["", "any", "south-coast", "outside-south-coast"] = ""
    made_on: Text | None = None
    date_code: Text | None = None
    purchased_on: Day | None = None
    date_coded: Flag = True
    also_claimed: Rows[Text] = []

    def as_product(self) -> Product:
        written = self.made_on or self.date_code
        try:
            made_on = _Made.read({"on": written}).on if written and not written.replace(" ", "").isdecimal() else None
            if written and not made_on:
                made_on = read_date_code(written)
            if self.made_on and self.date_code and read_date_code(self.date_code) != made_on:
                raise Refusal("", f"The date code {self.date_code} stands for another day.")
        except Refusal as refusal:
            raise Refusal("product.made_on" if self.made_on else "product.date_code", refusal.cause) from None
        return Product(
            rule_set=self.rule_set,
            category=self.category,
            form=self.form,
            area="" if self.area == "any" else self.area,
            made_on=made_on,
            purchased_on=self.purchased_on,
            date_coded=self.date_coded,
            also_claimed=tuple(self.also_claimed),
        )


class _Made(Input):
    on: Day


class Compound(Input):
    cas: Cas | None = Field(None, title="Substance")
    bin: Whole | None = Field(None, title="Hydrocarbon bin")
    percent: Percent = Field(title="Amount, %")

    @model_validator(mode="after")
    def _is_identified(self) -> Self:
        if self.cas is None and self.bin is None:
            raise Refusal("cas", "Give the CAS number or, for a hydrocarbon solvent, its bin.")
        return self


class Entry(Input):
    """One calculation. A method is a subclass: its fields are its inputs, and `work` is its arithmetic."""

    code: ClassVar[str]
    title: ClassVar[str]
    # Raised when a correction changes a result, so that stored determinations can be told from damaged ones.
    version: ClassVar[int] = 1
    # The measures that it gives, and that a limit can be set on.
    measures: ClassVar[tuple[str, ...]]
    # The kinds of assay that a case must have, and those that it uses if they are there.
    needs: ClassVar[tuple[str, ...]]
    uses: ClassVar[tuple[str, ...]] = ()
    has_lvp_exemption: ClassVar[bool] = True

    method: str
    product: ProductInput | None = None

    @staticmethod
    def counts(substance: Substance | None) -> bool:
        """Whether the equation adds or subtracts this compound, so that it must be measured."""
        return False

    def work(self, working: Working) -> None:
        raise NotImplementedError
