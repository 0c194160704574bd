from assays.models.assays import Assay, Result, Verification
from assays.models.imports import NameMapping, ResultsImport
from assays.models.laboratory import Instrument, MethodApproval
from assays.models.quality import AcceptanceLimit, Batch, QualityCheck

__all__ = [
    "AcceptanceLimit",
    "Assay",
    "Batch",
    "Instrument",
    "MethodApproval",
    "NameMapping",
    "QualityCheck",
    "Result",
    "ResultsImport",
    "Verification",
]
