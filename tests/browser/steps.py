"""Stretches of a case that several tests walk."""

import re
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from config.demo.accounts import PASSWORD

TODAY: date = datetime.now(ZoneInfo("America/Los_Angeles")).date()
BRIGHTLINE = "Brightline Chemical Co."
CO2_CAN = {
    "Full can, g": "498.00",
    "Vented can, g": "478.00",
    "Emptied can, g": "98.00",
    "Propellant composition 1: Substance": "Carbon dioxide",
    "Propellant composition 1: Share of the propellant, %": "100",
}
BRAKE_CLEANER = {
    "total volatiles": {"Total volatiles, % 1": "100"},
    "water": {"Water, % 1": "0.3", "Water, % 2": "0.5"},
    "compounds": {"Compounds 1: Substance": "Acetone", "Compounds 1: Amount, %": "55"},
    "propellant": CO2_CAN,
}
METHODS = {
    "total volatiles": "D2369",
    "water": "D4017",
    "ammonium": "300.7",
    "compounds": "8260B",
    "propellant": "D3074",
}


def register(inspector, product, category="Brake cleaner", form="Aerosol", company=BRIGHTLINE, **more):
    """Returns the case's address."""
    inspector.menu("Samples").click("Register a sample")
    inspector.fill(
        {
            "Responsible party": company,
            "Product name": product,
            "Category": re.compile(f"^{category}"),
            "Form": form,
            "Store": "Corner Hardware",
            "Purchase date": TODAY - timedelta(days=90),
            "Date of manufacture": TODAY - timedelta(days=200),
            "Seal number": "S-771",
            **more,
        }
    )
    return inspector.click("Register the sample").sees("must release the sample").page.url


def hand_over(inspector, chemist, case):
    inspector.go(case).click("Release the sample").fill({"Release to": "Chen Wu"}).click("Release").sees("In transit")
    chemist.go(case).click("Accept the sample").fill({"Seal number": "S-771"}).picture("accept").click("Accept")


def enter(chemist, assays):
    for kind, readings in assays.items():
        chemist.click(f"Enter {kind}").fill({**readings, "Test method": METHODS[kind], "Instrument": "GC-MS"})
        chemist.click("Work it out").sees("This gives").picture(f"bench-{kind}").click("Save the result")


def to_initial(visit, inspector, product, assays=BRAKE_CLEANER, **label):
    """Returns the case's address, and the second chemist at the determination."""
    case, chemist = register(inspector, product, **label), visit("Chemist")
    hand_over(inspector, chemist, case)
    enter(chemist, assays)
    verifier = (
        visit("Second chemist")
        .go(case)
        .click("Verify the results")
        .picture("verify")
        .click("Verify")
        .picture("results")
    )
    return case, verifier.click("Make the initial determination", "Make the initial determination")


def serve(inspector, case, email=None):
    inspector.go(case).click("Request formulation data").fill({"email address": email} if email else {})
    return inspector.click("Preview the letter").picture("draft").click("Serve the request", "Serve the request")


def open_request(manufacturer, product):
    return manufacturer.go("/portal/").click(f"Open the request for {product}")


def submit(manufacturer, password=PASSWORD):
    manufacturer.fill({"I certify": True, "Your password": password})
    return manufacturer.click("Submit the formulation").sees("Copy of record, version")


def approve(supervisor, case):
    supervisor.go(case).click("Review it").picture("final")
    if supervisor.main.get_by_label("I have checked the rules").count():
        supervisor.fill({"I have checked the rules": True})
    return supervisor.click("Approve the determination")
