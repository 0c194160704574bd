"""Sets up cases inside a running installation, through `Installation.python`."""

import json
from datetime import timedelta

from accounts.models import Agency, User, today
from cases.models import Case, DataRequest
from cases.requests.service import draft_request, serve_request
from config.demo import products
from config.demo.office import Office
from config.demo.story import Story
from records.models import Message
from rulebook.calendars import WorkingDays


def posted_request(working_days_left):
    """A case whose request was posted so long ago that this many working days are left. Below 0, it is overdue."""
    office = Office.find() if User.objects.exists() else Office.open()
    story = Story(office, products.BRAKE_CLEANER).register(purchased_on=today() - timedelta(days=100))
    days = WorkingDays("federal")
    request = draft_request(office.inspector, story.case, kind="formulation", email=story.agent.email)
    serve_request(office.inspector, request, posted_on=days.add(days.add(today(), working_days_left), -25))
    return story


def open_doors():
    """Lets `demo` serve this installation, with its sign-in buttons."""
    Agency.objects.update(is_demo=True)


def print_state():
    states = {
        "cases": Case.objects.order_by("pk").values_list("state", flat=True),
        "requests": DataRequest.objects.order_by("pk").values_list("state", flat=True),
        "unsent": Message.objects.filter(state__in=["queued", "sending"]).values_list("subject", flat=True),
    }
    print(json.dumps({name: list(rows) for name, rows in states.items()}))
