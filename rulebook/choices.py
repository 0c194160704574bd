from django.db import models

ANY = "any"


class Form(models.TextChoices):
    """The form of a product. A rule for non-aerosols covers the four forms listed after it."""

    AEROSOL = "aerosol"
    NON_AEROSOL = "non-aerosol", "Non-aerosol"
    LIQUID = "liquid"
    PUMP_SPRAY = "pump-spray", "Pump spray"
    SOLID = "solid"
    SEMISOLID = "semisolid"


class Area(models.TextChoices):
    """Where a product was sold, for the few limits that depend on it."""

    OUTSIDE_SOUTH_COAST = "outside-south-coast", "Outside the South Coast district"
    SOUTH_COAST = "south-coast", "South Coast district"


class RequestKind(models.TextChoices):
    FORMULATION = "formulation", "Formulation data"
    EXPLANATION = "explanation", "Explanation of a discrepancy"
    LVP_SAMPLE = "lvp-sample", "Sample of an LVP-VOC ingredient"
    SALES_DATA = "sales-data", "Sales data"
    METHOD_24 = "method-24", "Method 24 analysis"


class AssayKind(models.TextChoices):
    TOTAL_VOLATILES = "total-volatiles", "Total volatiles"
    WATER = "water"
    AMMONIUM = "ammonium"
    COMPOUNDS = "compounds"
    PROPELLANT = "propellant"
    DENSITY = "density"
    USE_WEIGHT = "use-weight", "Weight of one use"
    VOLUME_SOLIDS = "volume-solids", "Volume solids"
    METHOD_31 = "method-31", "Method 31"
    DISTILLATION = "distillation"
    VAPOR_PRESSURE = "vapor-pressure", "Vapor pressure"
    COATING_PROPERTY = "coating-property", "Coating property"


class Provenance(models.TextChoices):
    """Where a row's figures came from. Confirming a row is a separate step."""

    AGENCY = "agency", "Entered by the agency"
    REGULATION = "regulation", "Model-compiled from a copy of the regulation"
    SECONDARY = "secondary", "Model-compiled from a secondary source"
    CHECKED = "checked", "Model-compiled, checked against a reference"
    UNCONFIRMED = "unconfirmed", "Model-compiled from memory"


class SubstanceKind(models.TextChoices):
    ORGANIC = "organic"
    WATER = "water"
    INORGANIC = "inorganic"
    SOLID = "solid", "Non-volatile organic"
    PETROLEUM = "petroleum", "Petroleum (the grade decides)"


class Authority(models.TextChoices):
    """Who can approve an alternative test method."""

    AGENCY = "agency", "the agency"
    US_EPA = "us-epa", "US EPA"
