"""Walks every route in the URL table, so that a new one is covered unasked."""

import io
import zipfile

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from cases.bundles.building import build_bundle, order_bundle
from config.demo import products
from config.demo.story import Story
from tests.furnishing import furnish
from tests.pdfs import pdf_text
from tests.routes import addresses, routes

# Who gets past the door of each route: Inspector, Chemist, Supervisor, Administrator, Manufacturer, or anyone (*).
DOORS = {
    "*": """healthz account_login account_logout account_inactive account_reset_password account_reset_password_done
        account_reset_password_from_key account_reset_password_from_key_done mfa_authenticate invitation setup
        api-root api-docs api-schema api-not-found demo-mail demo-sign-in""",
    "ICSAM": """home account account_reauthenticate account_change_password account_set_password mfa_index
        mfa_reauthenticate mfa_activate_totp mfa_deactivate_totp mfa_view_recovery_codes mfa_generate_recovery_codes
        mfa_download_recovery_codes api-calculate""",
    "ICSM": """tokens:list tokens:revoke requests:letter portal:copy-of-record portal:submission-file portal:answer-file
        api-requests-list api-requests-detail api-requests-answer api-requests-formulation api-requests-posting""",
    "ICSA": """cases:finish-task rulebook:index rulebook:export rulebook:table rulebook:row companies:list
        companies:detail""",
    "ICS": """scan cases:list cases:detail cases:timeline cases:add-note cases:add-document cases:retest cases:document
        determinations:verification determinations:final determinations:detail determinations:report requests:of-case
        requests:detail enforcement:of-case dashboards:queue dashboards:search samples:list samples:whereabouts
        samples:release samples:accept samples:recall samples:store samples:retrieve samples:dispose samples:labels
        samples:detail samples:custody-report samples:add-child samples:attach samples:hold samples:correct-entry
        samples:correct-mix samples:file assays:sample assays:report assays:detail assays:raw-file assays:approval-file
        calculations:calculator calculations:calculate api-cases-list api-cases-detail api-cases-close
        api-cases-final-determination api-cases-initial-determination api-cases-requests api-samples-list
        api-samples-detail api-samples-accept api-samples-assays api-samples-release api-assays-list api-assays-detail
        api-assays-verify api-determinations-list api-determinations-detail api-determinations-approve api-people-list
        api-instruments-list api-test-methods-list api-categories-list""",
    "IS": """cases:close cases:bundles cases:bundle cases:bundle-download requests:list requests:draft requests:preview
        requests:serve requests:posting requests:enclosure requests:address requests:withdraw enforcement:draft
        enforcement:list enforcement:violations enforcement:sales enforcement:payments enforcement:notice
        enforcement:preview enforcement:edit enforcement:worksheet enforcement:issue enforcement:conference
        enforcement:payment samples:correct-purchase samples:correct-product intake:register intake:trip
        intake:trip-preview intake:template""",
    "ISA": """companies:add companies:edit companies:withdraw-access companies:withdraw-invitation administration:outbox
        administration:message""",
    "ISM": "portal:template portal:upload portal:table portal:review portal:answer portal:write",
    "CS": """determinations:initial assays:work-list assays:verify assays:reject assays:batches assays:open-batch
        assays:batch assays:control-chart assays:approvals administration:limits administration:limit""",
    "CSA": "administration:instruments administration:instrument",
    "C": "assays:enter assays:correct assays:import assays:import-plan",
    "S": """cases:assign cases:staff cases:reopen determinations:send-back requests:extend requests:refuse-extension
        requests:undo-escalation enforcement:withdraw-violation enforcement:reverse-payment enforcement:approve
        enforcement:settle enforcement:refer enforcement:withdraw dashboards:dashboard samples:lift-hold
        assays:file-approval rulebook:import rulebook:import-preview rulebook:add rulebook:confirm rulebook:unconfirm
        rulebook:correct rulebook:supersede rulebook:remove companies:merge companies:invite administration:openings""",
    "SA": """administration:index administration:closures administration:remove-closure administration:wordings
        administration:wording administration:places administration:place""",
    "A": """administration:agency administration:people administration:add-person administration:person
        administration:reset-sign-in""",
    "M": "portal:home portal:letters portal:colleagues portal:check portal:request portal:extension",
}
ALLOWED = {name: roles for roles, names in DOORS.items() for name in names.split()}
LISTS = [
    *("/cases/", "/samples/", "/laboratory/", "/requests/", "/enforcement/", "/enforcement/violations/", "/companies/"),
    *("/enforcement/payments/", "/administration/outbox/", "/administration/openings/", "/work/", "/dashboard/"),
    *("/search/?q=brake", "/api/v1/cases/", "/api/v1/samples/", "/api/v1/assays/", "/api/v1/requests/"),
]


@pytest.fixture
def furnished(office):
    story = furnish(office, products.BRAKE_CLEANER.named("MARKER Brake Cleaner", "MARKER Inc"), "ZANTHORIX")
    build_bundle(order_bundle(office.inspector, story.case, is_public=False))
    return story


def text_of(content):
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        return " ".join(text_of(archive.read(name)) for name in archive.namelist())
    return pdf_text(content) if content.startswith(b"%PDF") else content.decode(errors="replace")


def everything_shown_to(client):
    """Each page, download, export and error, by its address."""
    for name, parameters in routes():
        for url in addresses(name, parameters):
            for query in [""] if parameters else ["", "?export=csv", "?q=ark", "?q=anthor"]:
                answer = client.get(url + query)
                yield url + query, f"{answer.headers} {text_of(answer.getvalue())}"


def test_every_route_has_a_row():
    assert {name for name, _ in routes()} == set(ALLOWED)


@pytest.mark.parametrize("role", ["inspector", "chemist", "supervisor", "administrator", "manufacturer", "nobody"])
def test_each_route_against_each_role(furnished, office, signed_in, settings, role):
    settings.CACHES = {"default": {"BACKEND": "django.core.cache.backends.dummy.DummyCache"}}
    user = furnished.agent if role == "manufacturer" else getattr(office, role, None)
    client, wrong = signed_in(user) if user else Client(), []
    for name, parameters in routes():
        url = next(addresses(name, parameters))
        is_allowed = ALLOWED[name] == "*" or role[0].upper() in ALLOWED[name]
        # An empty form must be refused politely too.
        for send in [client.get] if name == "account_logout" else [client.get, client.post]:
            answer = send(url, content_type="application/json") if name.startswith("api") else send(url)
            is_turned_away = answer.status_code in (401, 403) or "/accounts/login/?next" in answer.get("Location", "")
            if is_turned_away == is_allowed and (send == client.get or not is_allowed):
                wrong.append((name, answer.status_code))
    assert wrong == []


def test_nothing_of_one_company_shows_to_another_or_of_a_case_to_an_administrator(furnished, office, signed_in):
    rival = Story(office, products.HAIR_SPRAY).register().ask().agent
    assert [
        url for url, text in everything_shown_to(signed_in(rival)) if "MARKER" in text.upper() or "ZANTHORIX" in text
    ] == []
    shown = everything_shown_to(signed_in(office.administrator))
    assert [url for url, text in shown if "MARKER Brake" in text or "ZANTHORIX" in text] == []


def test_a_secret_shows_to_the_entitled_and_to_no_other_member_of_staff(furnished, office, signed_in):
    stranger = office.second_chemist
    stranger.is_inspector = True
    stranger.save()
    assert [url for url, text in everything_shown_to(signed_in(stranger)) if "ZANTHORIX" in text] == []
    assert len([url for url, text in everything_shown_to(signed_in(furnished.agent)) if "ZANTHORIX" in text]) > 3


def test_no_query_count_grows_with_the_rows(furnished, office, signed_in):
    client = signed_in(office.supervisor)

    def counts():
        Story(
            office, products.BRAKE_CLEANER
        ).to_initial().ask().submit().propose().approve().draft_notice().issue_notice().settle("9").pay("5")
        Story(office, products.BRAKE_CLEANER).register().release().accept().measure().ask()
        counted = {}
        for url in [*LISTS, furnished.case.get_absolute_url()]:
            client.get(url)
            with CaptureQueriesContext(connection) as queries:
                assert client.get(url).status_code == 200
            counted[url] = len(queries)
        return counted

    counts()
    assert counts() == counts()
