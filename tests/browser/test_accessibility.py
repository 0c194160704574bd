"""axe on each kind of page, at desktop and phone width, with data and with none."""

import pytest

from tests.browser.steps import open_request, register
from tests.servers.installation import Installation

pytestmark = pytest.mark.browser
# Follows links from each role's start page, and keeps the first page of each kind.
NOT_PAGES = ("/download/", ".pdf", ".xlsx", "export", "/letters/", "/formulations/", "/answers/", "/api/v1/schema")
LINKS = "[...document.querySelectorAll('a[href^=\"/\"]')].map(link => link.getAttribute('href'))"


def kind_of(path):
    words = path.partition("?")[0].split("/")
    if words[1] == "rulebook" and len(words) > 3:
        words[2] = "table"
    return "/".join("N" if word.isdecimal() else word for word in words)


def faults_on_every_kind_of_page(visitor, seen):
    waiting, faults = ["/"], []
    while waiting:
        path = waiting.pop()
        if kind_of(path) in seen or (any(each in path for each in NOT_PAGES) and not path.endswith("/letters/")):
            continue
        seen |= {kind_of(path)} - {"/"}
        for width in (1280, 375):
            visitor.page.set_viewport_size({"width": width, "height": 800})
            if width == 1280:
                visitor.go(path)
            faults += visitor.accessibility_faults()
            visitor.picture(f"{kind_of(path).replace('/', '_')}{width}")
        waiting += [each for each in visitor.page.evaluate(LINKS) if each != "/"]
    return faults


@pytest.mark.slow
def test_every_kind_of_page_with_the_demos_data(visit):
    seen = set()
    roles = ("Manufacturer", "Supervisor", "Chemist", "Inspector", "Administrator")
    assert [fault for role in roles for fault in faults_on_every_kind_of_page(visit(role), seen)] == []
    assert len(seen) > 90


@pytest.mark.slow
def test_every_kind_of_page_with_no_data(visit, tmp_path):
    with Installation(tmp_path / "empty") as installation:
        installation.python("from tests.scenes import *; Office.open(); Agency.current(); open_doors()")
        url, seen = (
            installation.demo("--only", "web").url,
            {kind_of(each) for each in ("/rulebook/", "/calculator/", "/accounts/")},
        )
        roles = ("Manufacturer", "Supervisor", "Administrator")
        assert [fault for role in roles for fault in faults_on_every_kind_of_page(visit(role, url=url), seen)] == []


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
