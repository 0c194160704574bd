"""axe on each kind of page, at desktop and phone width, with data and with none."""

import json
from itertools import product

import pytest

from tests.browser.steps import open_request, register

pytestmark = pytest.mark.browser
ROLES = ("Manufacturer", "Supervisor", "Chemist", "Inspector", "Administrator")
LINKS = "[...document.querySelectorAll('a[href^=\"/\"]')].map(link => link.getAttribute('href'))"
ADDRESSES = """
    import json
    from itertools import islice
    from config.demo import office, products
    from tests.furnishing import furnish
    from tests.routes import addresses, routes
    furnish(office.Office.find(), products.BRAKE_CLEANER, "Heptane")
    print(json.dumps([list(islice(addresses(*each), 25)) for each in routes() if not each[0].startswith("api-")]))
"""


def kind_of(path):
    words = path.partition("?")[0].split("/")
    if words[1] == "rulebook" and len(words) > 3:
        words[2] = "table"
    return "/".join("N" if word.isdecimal() or len(word) > 30 else word for word in words)


def is_a_page_for(visitor, path, redirects=5):
    answer = visitor.page.request.get(path, max_redirects=redirects)
    return answer.status == 200 and answer.headers["content-type"].startswith("text/html")


def faults_at_both_widths(visitor, path):
    faults = []
    visitor.go(path)
    for width in (1280, 375):
        visitor.page.set_viewport_size({"width": width, "height": 800})
        faults += visitor.accessibility_faults()
        visitor.picture(f"{kind_of(path).replace('/', '_')}{width}")
    return faults


def faults_on_every_kind_of_page(visitor, seen):
    """Follows links from the start page, and checks the first page of each kind."""
    waiting, faults = ["/"], []
    while waiting:
        path = waiting.pop()
        if kind_of(path) in seen or not is_a_page_for(visitor, path):
            continue
        seen |= {kind_of(path)} - {"/"}
        faults += faults_at_both_widths(visitor, path)
        waiting += [each for each in visitor.page.evaluate(LINKS) if each != "/"]
    return faults


@pytest.mark.slow
def test_every_kind_of_page_with_the_demos_data(visit, install):
    installation, seen = install(), set()
    url = installation.demo().url
    every_route = json.loads(installation.python(ADDRESSES))
    visitors = [visit(role, url=url) for role in ROLES]
    faults = [fault for visitor in visitors for fault in faults_on_every_kind_of_page(visitor, seen)]
    # Then the pages that only a case in some other state links to.
    for paths in every_route:
        unseen = (f"{path}?selected=1" for path in paths if kind_of(path) not in seen)
        for path, visitor in product(unseen, visitors):
            if is_a_page_for(visitor, path, redirects=0):
                faults += faults_at_both_widths(visitor, path)
                seen.add(kind_of(path))
                break
    assert faults == [], "\n".join(faults)
    assert {"/enforcement/N/settle/", "/samples/accept/", "/cases/bundles/N/", "/portal/requests/N/review/"} <= seen


@pytest.mark.slow
def test_every_kind_of_page_with_no_data(visit, install):
    installation = install()
    installation.python("from tests.scenes import *; Office.open(); Agency.current(); open_doors()")
    url = installation.demo("--only", "web").url
    # These look the same with data and without.
    seen = {"/rulebook/", "/calculator/", "/accounts/"}
    assert [fault for role in ROLES for fault in faults_on_every_kind_of_page(visit(role, url=url), seen)] == []


def test_a_form_sent_empty_by_keyboard_puts_the_focus_on_its_errors(visit):
    inspector = visit("Inspector").menu("Samples").click("Register a sample")
    with inspector.page.expect_navigation():
        inspector.field("Product name").press("Enter")
    inspector.page.wait_for_function("() => document.activeElement.role === 'alert'")
    assert "Product name: This field is required" in inspector.page.evaluate("document.activeElement.innerText")
    assert inspector.accessibility_faults() == []


def test_error_states(visit):
    faults = visit().go("/accounts/login/").click("Sign in").sees("There is a problem").accessibility_faults()
    faults += visit().go("/accounts/invitation/none/").accessibility_faults()
    chemist = visit("Chemist")
    for path, text in {
        "/dashboard/": "This is for supervisors",
        "/cases/999999/": "start page",
        "/cases/?since=x&page=0": "valid date",
    }.items():
        faults += chemist.go(path).sees(text).accessibility_faults()
    chemist.go("/calculator/310-voc/").fill({"Compounds 1: Amount": "155"}).click("Calculate").sees("more than 100")
    assert faults + chemist.accessibility_faults() == []


def test_an_expired_sign_in_loses_no_edit(visit):
    inspector = visit("Inspector")
    inspector.go(register(inspector, "Patient Cleaner")).click("Draft a request").fill(
        {"What is asked for": "Formulation"}
    )
    inspector.click("Preview the letter", "Serve the request", "Serve the request")
    maker = open_request(visit("Manufacturer"), "Patient Cleaner").click(
        "Send the formulation", "Type it into a table instead"
    )
    maker.fill({"Ingredient 1": "Water", "Weight % 1": "5-Jan"}).page.context.clear_cookies(name="sessionid")
    maker.click("Save the draft").sees("Sign in").click("Manufacturer")
    assert maker.field("Ingredient 1").input_value() == "Water"
    assert maker.click("Save the draft").sees("turned into a date").accessibility_faults() == []
