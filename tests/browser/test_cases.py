"""Whole cases, walked by clicking through the real server."""

import io
import subprocess
import zipfile
from datetime import datetime, timedelta

import openpyxl
import pytest

from tests.browser.steps import (
    BRAKE_CLEANER,
    CO2_CAN,
    TODAY,
    approve,
    enter,
    hand_over,
    open_request,
    register,
    serve,
    submit,
    to_initial,
)
from tests.pdfs import pdf_text

pytestmark = pytest.mark.browser


def paste(manufacturer, product, cells):
    open_request(manufacturer, product).click("Send the formulation")
    return manufacturer.fill({"Or paste its cells": cells}).click("Read it")


def test_a_product_that_complies_is_closed(visit):
    inspector = visit("Inspector")
    glass_cleaner = {
        "total volatiles": {
            "Dishes 1: Empty dish, g": "1.0000",
            "Dishes 1: With sample, g": "1.5000",
            "Dishes 1: After drying, g": "1.0010",
        },
        "water": {"Water, % 1": "97.1"},
        "ammonium": {"Ammonium, % 1": "0.2"},
    }
    case, verifier = to_initial(
        visit, inspector, "Sparkle Glass", glass_cleaner, category="Glass cleaner", form="Pump spray"
    )
    verifier.sees("VOC: 2.5 %, against a limit of 3 %", "Complies", "0.998 − 0.002 − 0.971 − 0 = 0.025")
    inspector.go(case).click("Close the case", "Close the case").sees("Closed: no violation")


def test_a_product_exceeds_after_its_formulation_arrives(visit, tmp_path):
    inspector = visit("Inspector")
    case, verifier = to_initial(visit, inspector, "Zip Brake Cleaner", company="Zipline Labs")
    verifier.sees("VOC: 42.4 %", "Exceeds", "100 × (380 × 0.446 + 20 − 20) / (380 + 20) = 42.37").picture("initial")

    serve(inspector, case, "regulatory@zipline.example").sees("Print the letter", "25 working days").picture("request")
    assert "17 CCR 91010" in pdf_text(inspector.download("Download the letter").read_bytes())
    inspector.click("Record the posting", "Record the posting").sees("Awaiting an answer")

    maker = visit().go("/accounts/login/").picture("sign-in").click("Read the demo’s mail")
    letter = maker.page.locator("details", has_text="regulatory@zipline.example")
    invitation = letter.get_by_role("link", include_hidden=True).get_attribute("href")
    maker.go(invitation).fill({"Your name": "Zoe Quinn", "Choose a password": "a long new password"}).click(
        "Accept the invitation"
    )
    maker.sees("Zip Brake Cleaner", "25 working days left").picture("portal")

    # A title row, percent cells, a CAS number that became a date, and a range that did too.
    book = openpyxl.Workbook()
    for row in [
        ["Zip formula, rev. 7"],
        [],
        ["Raw material", "CAS No.", "% w/w"],
        ["Acetone", 67641, 0.523],
        ["Methyl acetate", "79-20-9", datetime(2025, 1, 2)],  # noqa: DTZ001
        ["Propane", datetime(1974, 9, 8), "<0,2"],  # noqa: DTZ001
        ["Heptane", "142-82-5", "Balance"],
        ["Carbon dioxide", "124-38-9", 0.05],
        ["Total", None, 1],
    ]:
        book.active.append(row)
    book.active["C4"].number_format = book.active["C8"].number_format = "0.0%"
    book.save(tmp_path / "zip.xlsx")
    open_request(maker, "Zip Brake Cleaner").picture("portal-request").click("Send the formulation")
    maker.fill({"Upload a spreadsheet": tmp_path / "zip.xlsx"}).click("Read it").sees(
        "2 things to mend", "turned into a date"
    ).picture("table")
    maker.click("Use 1-2").fill({"CAS number 3": "74-98-6"}).click("Save the draft").sees(
        "All 5 rows were read", "40.5 to 41.7 %"
    )
    submit(maker.click("Save and review").sees("Exceeds").picture("review"), "a long new password")

    inspector.go(case).click("Compare declared and measured").sees("not tested for: Methyl acetate").picture("untested")
    inspector.click("Test further").fill({"Reason": "An exempt solvent is declared"}).click("Order a retest")
    chemist = visit("Chemist").go(case).click("Open the results")
    enter(chemist, {"compounds": {"Compounds 1: Substance": "Methyl acetate", "Compounds 1: Amount, %": "1.6"}})
    verifier.go(case).click("Verify the results", "Verify", *["Make the initial determination"] * 2)

    inspector.go(case).click("Compare declared and measured").sees("agrees with the laboratory").picture("verification")
    inspector.click("Accept the data", "Make the final determination").sees("Awaiting approval")
    supervisor = approve(visit("Supervisor"), case).sees("Draft the notice of violation", "Enforcement").picture("case")
    report = pdf_text(supervisor.click("Final determination").download("Download as PDF").read_bytes())
    assert "The verified formulation" in report
    assert "40.8 %" in report  # 0.95 × (100 − 0.4 − 55 − 1.6) = 40.85
    visit().go(invitation).sees("This link no longer works")


def test_an_lvp_claim_turns_exceeds_into_complies(visit):
    inspector = visit("Inspector")
    assays = {"total volatiles": {"Total volatiles, % 1": "68"}, "water": {"Water, % 1": "0"}, "propellant": CO2_CAN}
    case, verifier = to_initial(visit, inspector, "Slick Lubricant", assays, category="Multi-purpose lubricant")
    verifier.sees("VOC: 64.6 %", "Exceeds")
    serve(inspector, case)
    cells = (
        "Ingredient\tCAS\tWeight %\nLight distillate\t64742-47-8\t87.4\nHeptane\t142-82-5\t7.6\n"
        "Carbon dioxide\t124-38-9\t5"
    )
    maker = paste(visit("Manufacturer"), "Slick Lubricant", cells)
    maker.page.locator("summary").first.click()
    submit(maker.fill({"LVP-VOC basis": "Distillation"}).click("Save and review").sees("7.6 %", "Complies"))
    inspector.go(case).click("Compare declared and measured").sees("which the rulebook cannot confirm")
    inspector.click("Accept the data", "Make the final determination").sees("VOC: 7.6 %", "(1 − 0) × (1 − 0.92)")
    approve(visit("Supervisor"), case).sees("Closed: no violation")


def test_the_laboratory_prevails_over_an_unresolved_discrepancy(visit):
    inspector = visit("Inspector")
    case, _ = to_initial(visit, inspector, "Dubious Cleaner")
    serve(inspector, case)
    maker = paste(
        visit("Manufacturer"), "Dubious Cleaner", "Ingredient,Weight %\nAcetone,86\nHeptane,9\nCarbon dioxide,5"
    )
    submit(maker.click("Save and review").sees("9.0 %", "Complies"))
    inspector.go(case).click("Compare declared and measured").sees("differ", "-33.8")
    inspector.click("Request an explanation", "Preview the letter", "Serve the request", "Serve the request")
    open_request(maker, "Dubious Cleaner").click("Answer")
    maker.fill({"Answer": "Our batch records say 86 %.", "I certify": True, "Your password": "fictional-agency"}).click(
        "Send the answer"
    )
    inspector.go(case).click(
        "Compare declared and measured", "Let the laboratory’s result stand", "Make the final determination"
    )
    inspector.sees("VOC: 42.4 %", "after an unresolved discrepancy")
    approve(visit("Supervisor"), case).sees("Draft the notice of violation")


def test_an_aerosol_coating_goes_from_initial_to_final_reactivity(visit):
    inspector = visit("Inspector")
    rows = [("Substance", "Acetone", 44), ("Substance", "Toluene", 16), ("Hydrocarbon bin", "6", 12)]
    assays = {
        "compounds": {
            label: value
            for number, (column, name, percent) in enumerate(rows, 1)
            for label, value in ((f"Compounds {number}: {column}", name), (f"Compounds {number}: Amount, %", percent))
        },
        "propellant": {
            "Non-propellant portion, g": "240",
            "Propellant, g": "100",
            "Propellant composition 1: Substance": "Propane",
            "Propellant composition 1: Share of the propellant, %": "65",
            "Propellant composition 2: Substance": "106-97-8",
            "Propellant composition 2: Share of the propellant, %": "35",
        },
    }
    case, verifier = to_initial(visit, inspector, "Flat Spray", assays, category="Flat coating")
    verifier.sees("Product-weighted MIR: 0.87", "Exceeds", "share of the reactivity").picture("reactivity")
    serve(inspector, case)
    cells = (
        "Ingredient,Weight %,Hydrocarbon bin,Solid\nAcetone,31.1\nToluene,11.3\nIsoparaffin,8.5,17\n"
        "Propane,19.1\nButane,10.3\nResin,19.7,,yes"
    )
    submit(paste(visit("Manufacturer"), "Flat Spray", cells).click("Save and review"))
    inspector.go(case).click("Compare declared and measured", "Accept the data", "Make the final determination")
    inspector.sees("bin 17", "Product-weighted MIR: 0.82")
    approve(visit("Supervisor"), case).sees("Draft the notice of violation")


def test_an_imported_report_is_verified_after_hand_overs_on_a_phone(visit, tmp_path):
    inspector, chemist = visit("Inspector", phone=True), visit("Chemist", phone=True)
    case = register(inspector, "Imported Cleaner", **{"Existing sample number": "OLD-77"})
    hand_over(inspector, chemist, case)
    assert chemist.accessibility_faults() == []
    report = tmp_path / "report.txt"
    report.write_text(
        "Sample Name: OLD-77\n          External Standard Report\n"
        "RetTime  Type     Area     Amt/Area    Amount   Grp   Name\n [min]          [pA*s]                 [mg/mL]\n"
        "-------|------|----------|----------|----------|--|------------------\n"
        "  2.101 BB      321.14719 1.71261e-2    5.50000    ACE\n",
        encoding="utf-16",
    )
    chemist = visit("Chemist").menu("Laboratory").picture("work-list").click("Import results")
    chemist.fill({"export": report}).click("Read the file").sees("Agilent ChemStation")
    aliquot = {"Aliquot, g, of OLD-77": "0.1", "Made up to, mL, of OLD-77": "10", "Meaning of ACE": "Acetone"}
    chemist.fill({**aliquot, "Test method": "8260B", "Instrument": "GC-MS"}).click("Preview").sees("55 %").picture(
        "import"
    )
    chemist.click("Save the results").sees("Awaiting verification")
    visit("Second chemist").go(case).click("Verify the results", "Verify").sees("Acetone (67-64-1): 55 %", "Verified")


def test_silence_ends_in_a_paid_settlement_and_two_bundles(visit, tmp_path):
    inspector, supervisor = visit("Inspector"), visit("Supervisor")
    case, _ = to_initial(visit, inspector, "Silent Cleaner", BRAKE_CLEANER)
    inspector.go(case).click("Request formulation data", "Preview the letter", "Serve the request")
    inspector.fill({"By post": True, "Date of mailing": TODAY - timedelta(days=60)}).click("Serve the request")
    # Nobody does anything: beat and the worker move the case.
    inspector.go(case).reloads_until("failure to respond")

    maker = paste(
        visit("Manufacturer"), "Silent Cleaner", "Ingredient,Weight %\nAcetone,52.3\nZANTHORIX-9,42.7\nCarbon dioxide,5"
    )
    submit(maker.click("Save and review")).sees("Late")
    inspector.go(case).click("Make the final determination", "Make the final determination")
    approve(supervisor, case)
    inspector.go(case).click("Violations", "Sales and excess emissions").fill(
        {"Units sold": 10000, "Size of one unit": "1"}
    )
    # 10,000 lb × (42.4 − 10) % / 2,000 lb
    inspector.click("Save").sees("1.620").picture("violations").click(
        "Draft the notice", "Save the draft", "Fill in the worksheet"
    )
    inspector.fill(
        {"Penalty to name": "27540", "Provision": "HSC 42402", "How the amount": "At the agency's rate."}
    ).click("Save")
    notice = inspector.sees("$27,540.00", "The excess emissions are 1.620 tons").picture("notice").page.url
    supervisor.go(notice).click("Approve", "Approve the notice")
    inspector.go(notice).click("Issue", "Issue the notice", "Record a conference")
    inspector.fill({"Held on": TODAY, "Attendees": "Both sides", "Summary": "They agree."}).click("Save")
    supervisor.go(notice).click("Settle").fill({"Number of monthly payments": 2}).click("Record the settlement")
    inspector.go(notice).click("Record a payment").fill({"Amount": "-5"}).click("Record a payment").sees(
        "more than zero"
    )
    inspector.fill({"Amount": "27540"}).click("Record a payment").sees("paid in full")
    inspector.go(case).click("Close the case", "Close the case").sees("Closed: settled").click("Timeline").picture(
        "timeline"
    )

    texts = {}
    for kind in ("evidence", "public-records"):
        inspector.go(case).click("Evidence", f"Build the {kind} bundle").sees("The bundle is ready")
        archive = zipfile.ZipFile(io.BytesIO(inspector.download("Download the bundle").read_bytes()))
        archive.extractall(tmp_path / kind)
        checked = subprocess.run(
            ["sha256sum", "-c", "SHA256SUMS"], cwd=tmp_path / kind, capture_output=True, text=True, check=True
        )
        assert checked.stdout.count(": OK") == len(archive.namelist()) - 1
        texts[kind] = {
            name: (pdf_text if name.endswith(".pdf") else bytes.decode)(archive.read(name))
            for name in archive.namelist()
        }
    assert {name.rpartition(".")[2] for name, text in texts["evidence"].items() if "ZANTHORIX" in text} == {
        "pdf",
        "json",
    }
    assert not any("ZANTHORIX" in text for text in texts["public-records"].values())
    assert "Formulation, version 1: copy of record" in texts["public-records"]["index.pdf"].partition("Withheld")[2]
