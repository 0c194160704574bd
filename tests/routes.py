"""Every route in the URL table, with addresses that lead to real rows."""

from itertools import product

from django.urls import URLResolver, get_resolver, reverse

from accounts.models import Company, Invitation, Membership, User
from api.models import Token
from assays.models import AcceptanceLimit, Assay, Batch, Instrument, MethodApproval, ResultsImport
from calculations.models import Determination
from cases.models import (
    Answer,
    AnswerFile,
    Bundle,
    Case,
    DataRequest,
    Document,
    Letter,
    Notice,
    Payment,
    Task,
    Violation,
)
from formulations.models import Submission, SubmissionFile
from records.models import Message
from rulebook.models import ClosureDay, Limit, Upload
from samples.models import CustodyEntry, Hold, Sample, SampleFile, StoragePlace

ROWS = {
    "case_id": Case,
    "sample_id": Sample,
    "sample_file_id": SampleFile,
    "entry_id": CustodyEntry,
    "hold_id": Hold,
    "assay_id": Assay,
    "batch_id": Batch,
    "limit_id": AcceptanceLimit,
    "approval_id": MethodApproval,
    "import_id": ResultsImport,
    "determination_id": Determination,
    "request_id": DataRequest,
    "submission_id": Submission,
    "answer_id": Answer,
    "letter_id": Letter,
    "notice_id": Notice,
    "violation_id": Violation,
    "payment_id": Payment,
    "document_id": Document,
    "task_id": Task,
    "bundle_id": Bundle,
    "company_id": Company,
    "membership_id": Membership,
    "invitation_id": Invitation,
    "person_id": User,
    "message_id": Message,
    "closure_id": ClosureDay,
    "upload_id": Upload,
    "token_id": Token,
}
# The API calls them all `pk`.
API_ROWS = {"cases": Case, "samples": Sample, "assays": Assay, "determinations": Determination, "requests": DataRequest}
REGISTERS = {"place": StoragePlace, "instrument": Instrument, "limit": AcceptanceLimit}
WORDS = {
    "kind": "water",
    "method": "310-voc",
    "table": "limit",
    "letter_kind": "request",
    "token": "no-such-token",
    "uidb36": "0",
    "key": "0",
}


def routes(resolver=None, namespace=""):
    """Each route's name, with the names of its parameters."""
    for each in (resolver or get_resolver()).url_patterns:
        if isinstance(each, URLResolver):
            yield from routes(each, f"{each.namespace}:" if each.namespace else namespace)
        else:
            yield namespace + each.name, list(each.pattern.regex.groupindex)


def addresses(name, parameters):
    """One for each row that the route can name. A new kind of parameter raises KeyError until it is listed."""

    def values(parameter):
        if parameter in WORDS:
            return [WORDS[parameter]]
        if parameter == "row_id":
            return [Limit.objects.earliest("pk").pk]
        if parameter == "entry_pk":
            model = REGISTERS[name.partition(":")[2]]
        elif parameter == "file_id":
            model = SubmissionFile if "submission_id" in parameters else AnswerFile
        else:
            model = API_ROWS[name.split("-")[1]] if parameter == "pk" else ROWS[parameter]
        return model.objects.order_by("pk").values_list("pk", flat=True)

    for chosen in product(*map(values, parameters)):
        yield reverse(name, kwargs=dict(zip(parameters, chosen, strict=True)))
