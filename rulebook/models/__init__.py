from rulebook.choices import Area, AssayKind, Form, RequestKind
from rulebook.models.base import Revision, Source, StarterRow
from rulebook.models.procedure import ClosureDay, CoatingTest, RequestRule, TestMethod
from rulebook.models.rule_sets import Category, RuleSet
from rulebook.models.standards import FragranceAllowance, Limit, ProhibitedCompound, Prohibition
from rulebook.models.substances import HydrocarbonBin, Substance
from rulebook.models.uploads import Upload

__all__ = [
    "Area",
    "AssayKind",
    "Category",
    "ClosureDay",
    "CoatingTest",
    "Form",
    "FragranceAllowance",
    "HydrocarbonBin",
    "Limit",
    "ProhibitedCompound",
    "Prohibition",
    "RequestKind",
    "RequestRule",
    "Revision",
    "RuleSet",
    "Source",
    "StarterRow",
    "Substance",
    "TestMethod",
    "Upload",
]
