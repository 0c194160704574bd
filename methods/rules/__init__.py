"""The rulebook as plain values: its rows, and what they say about one product."""

from methods.rules.product import Product
from methods.rules.rows import (
    ANY,
    Category,
    CoatingTest,
    FragranceAllowance,
    HydrocarbonBin,
    Limit,
    ProhibitedCompound,
    Prohibition,
    RuleSet,
    Substance,
)
from methods.rules.rulebook import Rulebook, Standards

__all__ = [
    "ANY",
    "Category",
    "CoatingTest",
    "FragranceAllowance",
    "HydrocarbonBin",
    "Limit",
    "Product",
    "ProhibitedCompound",
    "Prohibition",
    "RuleSet",
    "Rulebook",
    "Standards",
    "Substance",
]
