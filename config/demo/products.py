"""Fictional products: what the laboratory finds in each, and what its maker declares."""

from dataclasses import dataclass, field, replace
from typing import Any

ACETONE, TOLUENE, ETHANOL, WATER = "67-64-1", "108-88-3", "64-17-5", "7732-18-5"
PROPANE, BUTANE, ISOBUTANE, CARBON_DIOXIDE = "74-98-6", "106-97-8", "75-28-5", "124-38-9"
PERCHLOROETHYLENE, METHYLENE_CHLORIDE = "127-18-4", "75-09-2"

BRIGHTLINE, NORTHWIND, HALCYON = "Brightline Chemical Co.", "Northwind Auto Care", "Halcyon Home Brands"
TERRAZZO, VESPER = "Terrazzo Coatings LLC", "Vesper Personal Care"


@dataclass(frozen=True)
class Specimen:
    company: str
    name: str
    category: str
    form: str
    # Bench sheets by kind of assay, and the formulation as a manufacturer's CSV file.
    assays: dict[str, dict[str, Any]]
    formulation: str = ""
    rule_set: str = "ca-consumer"
    purchase: dict[str, Any] = field(default_factory=dict)
    declared_facts: dict[str, Any] = field(default_factory=dict)

    def named(self, name: str, company: str = "") -> "Specimen":
        return replace(self, name=name, company=company or self.company)


def measured(volatiles: str, water: str) -> dict[str, dict[str, Any]]:
    return {"total-volatiles": {"percent": [volatiles]}, "water": {"percent": [water]}}


def compounds(percents: dict[str | int, str]) -> dict[str, dict[str, Any]]:
    """A number stands for a hydrocarbon bin."""
    rows = [{"bin" if isinstance(key, int) else "cas": key, "percent": percent} for key, percent in percents.items()]
    return {"compounds": {"compounds": rows}}


def can(liquid: int, propellant: int, gases: dict[str, str]) -> dict[str, dict[str, Any]]:
    weights = {"full_g": 98 + liquid + propellant, "vented_g": 98 + liquid, "empty_g": 98}
    return {
        "propellant": weights | {"propellant": [{"cas": cas, "percent": percent} for cas, percent in gases.items()]}
    }


BRAKE_CLEANER = Specimen(
    BRIGHTLINE,
    "StopFast Brake Cleaner",
    "brake-cleaner",
    "aerosol",
    measured("100", "0.4")
    | compounds({ACETONE: "55", TOLUENE: "24.9", PERCHLOROETHYLENE: "ND"})
    | can(380, 20, {CARBON_DIOXIDE: "100"}),
    "Ingredient,CAS,Weight %\nAcetone,67-64-1,52.3\nToluene,108-88-3,23.7\nHeptane,142-82-5,18.6\n"
    "Water,7732-18-5,0.4\nCarbon dioxide,124-38-9,5\n",
)
# Its maker declares far more of the exempt solvent than the laboratory finds.
DISPUTED_CLEANER = replace(
    BRAKE_CLEANER.named("Torque Parts Cleaner", NORTHWIND),
    formulation="Ingredient,CAS,Weight %\nAcetone,67-64-1,86\nHeptane,142-82-5,9\nCarbon dioxide,124-38-9,5\n",
)
CHLORINATED_CLEANER = Specimen(
    NORTHWIND,
    "Redline Brake Wash",
    "brake-cleaner",
    "aerosol",
    measured("100", "0") | compounds({PERCHLOROETHYLENE: "96"}) | can(500, 15, {CARBON_DIOXIDE: "100"}),
)
GLASS_CLEANER = Specimen(
    HALCYON,
    "ClearDay Glass Cleaner",
    "glass-cleaner",
    "pump-spray",
    {
        "total-volatiles": {
            "dishes": [
                {"empty_g": "1.3102", "with_sample_g": "1.8102", "dried_g": "1.3112"},
                {"empty_g": "1.3215", "with_sample_g": "1.8215", "dried_g": "1.3225"},
            ]
        },
        "water": {"percent": ["97.0", "97.2"]},
        "ammonium": {"percent": ["0.2"]},
    },
    "Ingredient,CAS,Weight %\nWater,7732-18-5,97.1\nEthanol,64-17-5,2.5\nAmmonia,7664-41-7,0.2\n"
    "Sodium lauryl sulfate,151-21-3,0.2\n",
)
# The oven drives off most of its distillate, which the formulation shows to be an LVP-VOC.
LUBRICANT = Specimen(
    BRIGHTLINE,
    "GlideAll Lubricant",
    "multi-purpose-lubricant",
    "aerosol",
    measured("68", "0") | can(291, 9, {CARBON_DIOXIDE: "100"}),
    "Ingredient,CAS,Weight %,LVP-VOC basis\nHydrotreated light distillate,64742-47-8,64.24,distillation\n"
    "White mineral oil,8042-47-5,25,boiling-point\nHeptane,142-82-5,7.76,\nCarbon dioxide,124-38-9,3,\n",
)
HAIR_SPRAY = Specimen(
    VESPER,
    "AllDay Hold Hair Spray",
    "hair-finishing-spray",
    "aerosol",
    measured("92", "22") | can(170, 100, {"75-37-6": "75", ISOBUTANE: "25"}),
)
DRYER_SHEETS = Specimen(
    HALCYON,
    "SoftCloud Dryer Sheets",
    "fabric-softener-single-use-dryer",
    "solid",
    measured("4.6", "2.4") | {"use-weight": {"grams": ["1.84", "1.86"]}},
)
THINNER = Specimen(
    TERRAZZO,
    "EcoThin Paint Thinner",
    "paint-thinner",
    "liquid",
    measured("99.6", "0.4") | compounds({ACETONE: "90", "112-39-0": "6.5"}) | {"density": {"g_ml": ["0.800"]}},
    purchase={"area": "south-coast"},
)
FLOOR_POLISH = Specimen(
    HALCYON,
    "Gleam Floor Polish",
    "floor-polish-resilient",
    "liquid",
    compounds({ETHANOL: "0.42", "111-76-2": "0.31", "67-63-0": "<0.05"}),
)
ANTIPERSPIRANT = Specimen(
    VESPER,
    "Arctic Dry Antiperspirant",
    "antiperspirant",
    "aerosol",
    compounds({ETHANOL: "30", "67-63-0": "8", "541-02-6": "35"}) | can(40, 60, {ISOBUTANE: "70", "75-37-6": "30"}),
    rule_set="ca-antiperspirant",
)
SPRAY_PAINT = Specimen(
    TERRAZZO,
    "MatteMaster Flat Black",
    "flat",
    "aerosol",
    compounds({ACETONE: "44", TOLUENE: "16", 6: "12"}) | can(240, 100, {PROPANE: "65", BUTANE: "35"}),
    "Ingredient,CAS,Weight %,Hydrocarbon bin,Solid\nAcetone,67-64-1,31.1,,\nToluene,108-88-3,11.3,,\n"
    "Naphtha,64742-89-8,8.5,7,\n"
    "Propane,74-98-6,19.1,,\nButane,106-97-8,10.3,,\nResin and pigment,,19.7,,yes\n",
    rule_set="ca-aerosol-coating",
)
LATEX_PAINT = Specimen(
    TERRAZZO,
    "Capitol Flat Interior Latex",
    "flat",
    "liquid",
    measured("52", "48.6") | {"density": {"g_ml": ["1.32"]}, "volume-solids": {"percent": ["31"]}},
    "Ingredient,CAS,Weight %,Solid\nWater,7732-18-5,48.6,\nPropylene glycol,57-55-6,3.4,\n"
    "Titanium dioxide,13463-67-7,20,\nAcrylic resin,,28,yes\n",
    rule_set="dc-architectural",
    declared_facts={"density_g_ml": "1.32"},
)
PAINT_STRIPPER = Specimen(
    NORTHWIND,
    "BareWood Paint Stripper",
    "paint-stripper",
    "liquid",
    {
        "method-31": {
            "dishes": [
                {"empty_g": "1.3102", "with_sample_g": "1.812", "dried_g": "1.3507"},
                {"empty_g": "1.3215", "with_sample_g": "1.8169", "dried_g": "1.362"},
            ],
            "cups": [{"volume_ml": "83.2", "empty_g": "201.1", "filled_g": grams} for grams in ("297.45", "297.52")],
            "standard": {
                "internal_g": "0.2004",
                "internal_area": 51200,
                "analytes": [
                    {"cas": WATER, "g": "0.2011", "area": 60150},
                    {"cas": METHYLENE_CHLORIDE, "g": "0.1996", "area": 30420},
                ],
            },
            "injections": [
                {
                    "sample_g": sample,
                    "internal_g": internal,
                    "internal_area": area,
                    "peaks": [{"cas": WATER, "area": water}, {"cas": METHYLENE_CHLORIDE, "area": other}],
                }
                for sample, internal, area, water, other in (
                    ("0.4012", "0.2001", 50900, 9650, 37100),
                    ("0.3987", "0.1995", 51350, 9710, 37380),
                )
            ],
        }
    },
    rule_set="baaqmd",
)
