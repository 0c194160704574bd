"""Several workers, web servers and users at once."""

import hashlib
import json
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.browser.steps import TODAY
from tests.servers.processes import wait_for
from tests.servers.session import Session

pytestmark = pytest.mark.slow
STAFF = ["inspector@agency.example", "supervisor@agency.example"]


@pytest.fixture
def cluster(scene, postgresql_server, redis_server):
    return scene(DATABASE_URL=postgresql_server.new_database(), REDIS_URL=redis_server.url)


def test_sweeps_at_once_and_redelivered_tasks_give_one_message(cluster):
    cluster.do("for left in (3, -2) * 5: posted_request(left)")
    for _ in range(2):
        cluster.installation.worker()
    cluster.do("from cases.tasks import sweep\nfor _ in range(12): sweep.apply_async(task_id='the same')")
    cluster.await_letters(*["Reminder", "Overdue"] * 5)
    cluster.assert_sound()
    assert set(Counter(each["Message-ID"] for each in cluster.mail.messages).values()) == {1}
    assert cluster.do("print(Violation.objects.count(), Letter.objects.count())") == "5 20"


def test_an_answer_racing_the_escalation_leaves_one_consistent_state(cluster):
    workers = [cluster.installation.worker() for _ in range(2)]
    cluster.do("from cases.tasks import sweep\nsweep.delay()")
    wait_for(lambda: cluster.do("print(Heartbeat.objects.filter(job='sweep').count())") == "1", "a worker")
    cluster.do(
        "from cases.tasks import sweep\n"
        "stories = [posted_request(-2) for _ in range(12)]\n"
        "for _ in range(2): sweep.delay()\n"
        "for story in reversed(stories): story.submit()"
    )
    cluster.assert_sound()
    outcomes = cluster.do(
        "for case in Case.objects.all(): print(case.state, case.requests.get().state, case.violations.count())"
    )
    assert set(outcomes.splitlines()) <= {"testing answered 0", "enforcement answered 1"}
    assert all(each.is_running for each in workers)


def work(server, user, seconds, category):
    """Reads and writes until the time is up. Returns what was acknowledged."""
    session, acknowledged = Session(server.url, STAFF[user % 2]), []
    product = {
        "company_name": "Load Inc",
        "name": "Zap",
        "category": category,
        "form": "aerosol",
        "area": "south-coast",
    }
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        mark = f"{user} {len(acknowledged)}"
        purchase = product | {"store": mark, "purchased_on": TODAY}
        registered = session.post("/samples/register/", purchase, files={"receipts": mark.encode()})
        assert registered.status_code == 302, registered.text
        case = registered.headers["Location"]
        request = session.post(
            f"{case}requests/new/", {"kind": "formulation", "email": f"{user}@load.example"}
        ).headers["Location"]
        assert session.post(f"{request}serve/", {"by_post": "mail"}).status_code == 302
        assert session.post(f"{request}address/", {"email": f"new{user}@load.example"}).status_code == 302
        assert {session.get(path).status_code for path in (case, "/cases/", "/work/", "/search/?q=zap")} == {200}
        acknowledged.append([STAFF[user % 2], mark, hashlib.sha256(mark.encode()).hexdigest(), f"{user}@load.example"])
    return acknowledged


EVENTS = """
rows = []
for sample in Sample.objects.filter(product__name="Zap"):
    events = AuditEvent.objects.filter(docket=sample.pk)
    (actor,) = {each.actor.email for each in events if each.actor}
    details = {each.action: each.details for each in events}
    rows.append([actor, sample.store, details["sample.file-attached"]["sha256"], details["request.readdressed"]["old"]])
print(json.dumps(rows))
"""


def run_load(agency, *, servers, users, seconds):
    category = agency.do("story = posted_request(20); open_doors(); print(story.sample.product.category_id)")
    webs = [agency.installation.demo("--only", "web") for _ in range(servers)]
    others = [agency.installation.beat("demo"), *(agency.installation.worker("demo") for _ in range(servers))]
    with ThreadPoolExecutor(users) as pool:
        done = pool.map(lambda user: work(webs[user // 2 % servers], user, seconds, category), range(users))
        acknowledged = [row for rows in done for row in rows]
    assert len(acknowledged) >= users
    assert all(each.is_running for each in (*webs, *others))
    # Each event has the right actor, file hash and old value.
    assert sorted(json.loads(agency.do(EVENTS))) == sorted(acknowledged)
    agency.assert_sound()
    assert set(Counter(each["Message-ID"] for each in agency.mail.messages).values()) == {1}
    assert len(agency.mail.messages_to("new")) == len(acknowledged)
    assert not any("ERROR" in each.output or "locked" in each.output for each in (*webs, *others))


def test_fifty_users_on_two_web_servers_and_two_workers(cluster):
    run_load(cluster, servers=2, users=50, seconds=60)


def test_ten_users_on_the_embedded_database(scene):
    run_load(scene(), servers=1, users=10, seconds=60)
