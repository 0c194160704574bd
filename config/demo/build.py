"""Plays a year of the fictional agency's work, up to today."""

from collections import defaultdict
from collections.abc import Callable
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import partial
from typing import Any

import time_machine
from django.test.utils import override_settings
from django.utils import timezone

from accounts.models import Agency, today
from administration.actions import change_agency, save_entry
from assays.models import AcceptanceLimit, Instrument
from assays.quality import open_batch, record_check
from cases.bundles.building import build_bundle, order_bundle
from cases.casework import add_note
from cases.enforcement.notices import fill_worksheet
from cases.enforcement.outcomes import record_conference
from cases.requests.deadlines import ask_for_extension
from cases.requests.sweep import sweep_requests
from config.demo import products
from config.demo.history import add_history
from config.demo.office import Office
from config.demo.story import Story
from rulebook.actions import add_row
from rulebook.catalog import TABLES
from rulebook.lookup import category_coded
from samples.models import Seal, StoragePlace

Step = Callable[[Story], object]


class Plot(tuple[tuple[int, Step], ...]):
    """A case's steps, each with the day on which it is taken."""

    def on(self, day: int, *steps: Step) -> "Plot":
        return Plot((*self, *((day, step) for step in steps)))


RELEASED = Plot().on(0, Story.register, Story.release)
MEASURED = RELEASED.on(1, Story.accept).on(3, Story.measure)
TESTED = MEASURED.on(5, Story.verify, Story.determine, Story.store)
COMPLIANT = TESTED.on(8, Story.close)
ASKED = TESTED.on(7, Story.ask)
ANSWERED = ASKED.on(21, Story.submit)
DECIDED = ANSWERED.on(24, Story.propose).on(27, Story.approve)


def _weigh_penalty(story: Story) -> None:
    fill_worksheet(
        story.office.inspector,
        story.notice,
        days=180,
        harm="Sold statewide during the ozone season.",
        mitigation="The company recalled its stock within a month.",
        penalty=Decimal(51_000),
        provision="Health and Safety Code 42402",
        explanation="The amount follows from the excess tons at the agency's rate, less credit for the recall.",
    )


def _confer(story: Story) -> None:
    summary = "The company does not dispute the result, and has reformulated."
    record_conference(
        story.office.inspector,
        story.notice,
        held_on=today(),
        attendees="The inspector; the company's counsel",
        summary=summary,
    )


def _bundle(story: Story) -> None:
    add_note(story.office.inspector, story.case, text="Counsel has asked for the evidence.")
    for is_public in (False, True):
        build_bundle(order_bundle(story.office.inspector, story.case, is_public=is_public))


def _ask_for_time(story: Story) -> None:
    request = story.request
    assert request.due_on
    ask_for_extension(
        story.agent,
        request,
        until=request.days.add(request.due_on, 10),
        reason="Our supplier has yet to send its data.",
    )


def _explain(story: Story) -> None:
    story.ask("explanation", "Your formulation and our results differ. Please say why.")


SETTLED = (
    DECIDED.on(30, Story.count_sales, Story.draft_notice, _weigh_penalty)
    .on(34, Story.issue_notice)
    .on(50, _confer)
    .on(64, lambda story: story.settle("24000", "24000").close())
    .on(90, lambda story: story.pay("24000"))
    .on(120, lambda story: story.pay("24000"))
    .on(125, _bundle)
)
PAYING = (
    DECIDED.on(30, lambda story: story.count_sales().draft_notice().issue_notice())
    .on(80, lambda story: story.settle("9000", "9000", "9000"))
    .on(108, lambda story: story.pay("9000"))
)
OVERRULED = (
    ANSWERED.on(23, _explain)
    .on(70, lambda story: story.propose("discrepancy").approve())
    .on(78, lambda story: story.count_sales().draft_notice().issue_notice())
)
PROHIBITED = (
    MEASURED.on(5, Story.verify, Story.confirm, Story.determine, Story.store)
    .on(60, Story.propose, Story.approve)
    .on(72, Story.draft_notice)
)
UNSEALED = RELEASED.on(1, lambda story: story.accept(Seal.BROKEN).measure().verify().determine())

# How many days ago each case began, its product, and its plot. Steps that lie ahead are not taken.
PLOTS = [
    (300, products.BRAKE_CLEANER.named("StopFast Original Brake Cleaner"), SETTLED),
    (270, products.DRYER_SHEETS, COMPLIANT),
    (235, products.LUBRICANT, DECIDED),
    (205, products.THINNER, COMPLIANT),
    (170, products.SPRAY_PAINT, PAYING),
    (150, products.FLOOR_POLISH, COMPLIANT),
    (125, products.DISPUTED_CLEANER, OVERRULED),
    (95, products.PAINT_STRIPPER, COMPLIANT),
    (75, products.CHLORINATED_CLEANER, PROHIBITED),
    (62, products.HAIR_SPRAY, ASKED),
    (45, products.LATEX_PAINT, ANSWERED.on(43, Story.propose)),
    (40, products.DISPUTED_CLEANER.named("Torque Heavy Duty Cleaner"), ANSWERED.on(30, _explain)),
    (39, products.BRAKE_CLEANER.named("StopFast Pro Brake Cleaner"), ASKED),
    (33, products.GLASS_CLEANER, COMPLIANT),
    (30, products.LATEX_PAINT.named("Capitol Flat Ceiling Paint"), ASKED.on(28, _ask_for_time)),
    (26, products.LUBRICANT.named("GlideAll Marine Lubricant"), ANSWERED),
    (12, products.ANTIPERSPIRANT, UNSEALED),
    (9, products.SPRAY_PAINT.named("ColorPop Flat Red", "Sunder Paint Works"), ASKED),
    (4, products.GLASS_CLEANER.named("ClearDay Auto Glass"), TESTED),
    (2, products.BRAKE_CLEANER.named("Quickstop Parts Cleaner", products.NORTHWIND), TESTED),
    (1, products.HAIR_SPRAY.named("AllDay Hold Extra"), RELEASED),
    (1, products.DRYER_SHEETS.named("SoftCloud Lavender Sheets"), Plot().on(0, Story.register)),
]


# None of this mail is real, so none of it may leave.
@override_settings(HAS_MAIL_SERVER=False)
def build_demo(samples: int = 0) -> Office:
    now, zone = timezone.now(), Agency.current().zone
    last_day = now.astimezone(zone).date()
    diary: dict[int, list[Callable[[], object]]] = defaultdict(list)
    with time_machine.travel(now - timedelta(days=PLOTS[0][0] + 1)) as clock:
        office = _set_up()
        for began, specimen, plot in PLOTS:
            story = Story(office, specimen)
            for day, step in plot:
                diary[began - day].append(partial(step, story))
        for week in range(1, 13):
            diary[7 * week].append(partial(_run_batch, office, week))
        for days_ago in range(PLOTS[0][0], -1, -1):
            morning = datetime.combine(last_day - timedelta(days=days_ago), time(9, 30), zone)
            clock.move_to(min(morning, now - timedelta(minutes=1)).timestamp())
            list(sweep_requests())
            for deed in diary[days_ago]:
                deed()
    if samples:
        add_history(samples)
    return office


def _set_up() -> Office:
    office = Office.open()
    details: dict[str, Any] = {
        "address": "1 Fictional Plaza\nExampleton, CA 90000",
        "phone": "555-0100",
        "email": "enforcement@agency.example",
    }
    change_agency(
        office.administrator, name="Example Valley Air District (fictional)", penalty_per_ton=Decimal(17_000), **details
    )
    save_entry(office.administrator, StoragePlace(), name="Flammables cabinet 2")
    for name in ("GC-MS 2", "Karl Fischer titrator KF-1"):
        save_entry(office.administrator, Instrument(), name=name)
    checks = [
        ("blank", "Method blank", 0, "0.05"),
        ("duplicate", "Sample duplicate", 0, "1.0"),
        ("control", "Acetone check standard", 25, "1.5"),
    ]
    for kind, name, target, tolerance in checks:
        save_entry(
            office.supervisor,
            AcceptanceLimit(),
            kind=kind,
            name=name,
            target=Decimal(target),
            tolerance=Decimal(tolerance),
        )
    # The starter rulebook has no limit for Method 31: an agency enters its own.
    category = category_coded("baaqmd", "paint-stripper", "category")
    limit = {"measure": "voc_g_per_l_material", "limit": Decimal(350), "citation": "Fictional Rule 8-1, for the demo"}
    add_row(office.supervisor, TABLES["limit"], {"rule_set": category.rule_set, "category": category, **limit})
    return office


def _run_batch(office: Office, week: int) -> None:
    batch = open_batch(office.chemist, name="Weekly GC run")
    blank, control, duplicate = AcceptanceLimit.objects.order_by("kind")
    drift = Decimal((week * 7) % 11 - 5) / 5 if week != 4 else Decimal("1.9")
    record_check(office.chemist, batch, limit=blank, value=Decimal("0.01"))
    record_check(office.chemist, batch, limit=duplicate, value=Decimal("54.8"), twin=Decimal("55.1"))
    record_check(office.chemist, batch, limit=control, value=control.target + drift)
