from cases.models.bundles import Bundle
from cases.models.cases import Case, Document, Note, StateChange, Task
from cases.models.enforcement import Conference, Installment, Notice, Outcome, Payment, Violation, Worksheet
from cases.models.letters import Letter, LetterWording
from cases.models.requests import Answer, AnswerFile, DataRequest, DeadlineChange, ExtensionRequest, Remark

__all__ = [
    "Answer",
    "AnswerFile",
    "Bundle",
    "Case",
    "Conference",
    "DataRequest",
    "DeadlineChange",
    "Document",
    "ExtensionRequest",
    "Installment",
    "Letter",
    "LetterWording",
    "Note",
    "Notice",
    "Outcome",
    "Payment",
    "Remark",
    "StateChange",
    "Task",
    "Violation",
    "Worksheet",
]
