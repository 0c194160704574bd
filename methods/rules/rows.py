"""The rulebook's rows. They refer to each other by code. A missing figure is unknown, never zero."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

ANY = "any"


@dataclass(frozen=True, kw_only=True)
class Row:
    id: int = 0


@dataclass(frozen=True, kw_only=True)
class ConfirmableRow(Row):
    provenance: str = "agency"
    confirmed: bool = False


@dataclass(frozen=True, kw_only=True)
class RuleSet(Row):
    code: str
    name: str
    citation: str = ""
    sell_through_years: int = 0


@dataclass(frozen=True, kw_only=True)
class Category(Row):
    rule_set: str
    code: str
    name: str
    method: str
    lowest_limit_exception: bool = False
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class DatedRow(ConfirmableRow):
    rule_set: str
    category: str = ANY
    made_from: date | None = None
    made_before: date | None = None
    citation: str = ""

    def in_force(self, day: date) -> bool:
        return (self.made_from or date.min) <= day and (self.made_before is None or day < self.made_before)


@dataclass(frozen=True, kw_only=True)
class Limit(DatedRow):
    form: str = ANY
    area: str = ANY
    measure: str
    limit: Decimal


@dataclass(frozen=True, kw_only=True)
class Prohibition(DatedRow):
    group: str
    threshold_percent: Decimal


@dataclass(frozen=True, kw_only=True)
class ProhibitedCompound(Row):
    group: str
    cas: str
    name: str


@dataclass(frozen=True, kw_only=True)
class FragranceAllowance(DatedRow):
    form: str = ANY
    allowance_percent: Decimal


@dataclass(frozen=True, kw_only=True)
class CoatingTest(Row):
    rule_set: str
    category: str = ANY
    property: str
    test_method: str
    citation: str = ""


@dataclass(frozen=True, kw_only=True)
class Substance(ConfirmableRow):
    cas: str
    name: str
    synonyms: tuple[str, ...] = ()
    kind: str
    carbons: int | None = None
    molar_mass: Decimal | None = None
    density_g_ml: Decimal | None = None
    boiling_c: Decimal | None = None
    vapor_pressure_mmhg_20c: Decimal | None = None
    lvp: bool | None = None
    exempt_california: bool = False
    exempt_federal: bool = False
    heavy_methyl_ester: bool = False
    mir_2010: Decimal | None = None
    mir_2001: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class HydrocarbonBin(ConfirmableRow):
    bin: int
    boiling_from_f: Decimal
    boiling_to_f: Decimal
    description: str
    mir_2010: Decimal
    mir_2001: Decimal | None = None
