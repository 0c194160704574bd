"""Adds the kinds of row that the demo lacks, so that every route has something to show."""

from datetime import date
from decimal import Decimal

from accounts.invitations import invite
from administration.actions import save_entry
from api.tokens import issue_token
from assays.importing import upload_export
from assays.models import AcceptanceLimit
from assays.quality import file_method_approval, open_batch, record_check
from cases.casework import add_document, add_note, raise_task
from cases.requests.answers import write_remark
from cases.requests.deadlines import add_closure_day
from config.demo.story import Story
from records.files import store_file
from rulebook.models import TestMethod
from rulebook.spreadsheets.importing import upload_spreadsheet
from samples.holds import place_hold
from samples.registration import attach_files


def furnish(office, specimen, secret):
    """Takes one case to a payment. `secret` goes into all that its company claims as confidential."""
    file = store_file(None, b"A file", "file.txt")
    claimed = store_file(None, secret.encode(), f"{secret}.txt")
    story = Story(office, specimen).register().release().accept().measure(raw_file=file).verify().determine().ask()
    story.submit(f"Ingredient,Weight %\nAcetone,52.3\n{secret},42.7\nCarbon dioxide,5").propose(note=secret).approve()
    write_remark(story.agent, story.request, text=secret)
    story.ask("sales-data").answer(secret, is_confidential=True, contact="Us", files=[claimed])
    story.count_sales().draft_notice().issue_notice().settle("100").pay("50").ask("method-24")
    add_note(office.inspector, story.case, text=secret, is_confidential=True)
    add_document(office.inspector, story.case, title=secret, file=claimed, is_confidential=True)
    attach_files(office.inspector, story.sample, "receipt", [file])
    place_hold(office.inspector, story.sample, reason="Litigation")
    save_entry(office.chemist, blank := AcceptanceLimit(), kind="blank", name="Blank", tolerance=Decimal(1))
    record_check(office.chemist, open_batch(office.chemist, name="Monday"), limit=blank, value=Decimal(0))
    raise_task("furnished", story.case, "Call counsel.", "/")
    file_method_approval(
        office.supervisor,
        test_method=TestMethod.objects.first(),
        authority="agency",
        approved_on=date(2020, 1, 1),
        file=file,
    )
    upload_export(office.chemist, f"Sample,Compound,Amount\n{story.sample},Acetone,5".encode(), "run.csv")
    upload_spreadsheet(office.supervisor, b"cas,mir_2010\n67-64-1,0.4", "substances.csv")
    add_closure_day(office.administrator, day=date(2020, 1, 2), reason="Flood")
    invite(story.agent, "colleague@maker.example", story.request.company)
    issue_token(story.agent, name=secret, days=1)
    return story
