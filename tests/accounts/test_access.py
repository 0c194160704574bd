"""Invitations, the second factor, rate limits and the first administrator."""

import re
from urllib.parse import urlsplit

import pytest
from allauth.mfa.totp.internal.auth import TOTP, format_hotp_value, hotp_value, yield_hotp_counters_from_time
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from accounts.companies import withdraw_access
from accounts.invitations import invite
from accounts.models import Company, Invitation, Membership, User
from accounts.setup import setup_address
from administration.actions import add_person, change_person, merge_companies
from cases.models import DataRequest
from cases.requests import service
from config.demo import products
from config.demo.accounts import PASSWORD
from records.models import Message

NEW_ACCOUNT = {"name": "Zoe Quinn", "password": "a long new password"}


def newest_link():
    return urlsplit(Message.objects.exclude(secret="").latest("pk").secret).path


def test_a_link_shows_nothing_works_once_and_then_offers_a_new_one(story, client):
    story(products.HAIR_SPRAY).register().serve()
    link = newest_link()
    assert not re.search("Vesper|AllDay|C-20", client.get(link).text)
    assert "AllDay" in client.post(link, NEW_ACCOUNT, follow=True).text
    client.logout()
    assert "Mail me a new link" in client.get(link).text
    client.post(link, {"name": "Intruder", "password": "another long password"})
    assert newest_link() != link
    client.post(newest_link(), {"name": "Intruder", "password": "another long password"})
    assert User.objects.get(name="Zoe Quinn").check_password(NEW_ACCOUNT["password"])
    assert "_auth_user_id" not in client.session


def test_an_expired_invitation_fails_and_offers_a_new_one(story, client, clock):
    story(products.HAIR_SPRAY).register().serve()
    clock.set("2026-05-01")
    assert "no longer works" in client.get(newest_link()).text
    client.post(newest_link())
    assert client.post(newest_link(), NEW_ACCOUNT).url == "/"


def test_a_consultant_acts_for_several_companies_until_access_is_withdrawn(story, office, signed_in):
    own, other = story().register().ask(), story(products.HAIR_SPRAY).register().ask()
    consultant, company = own.agent, other.request.company
    with pytest.raises(PermissionDenied):
        invite(consultant, consultant.email, company)
    signed_in(other.agent).post("/portal/colleagues/", {"email": consultant.email, "company": company.pk})
    signed_in(consultant).post(newest_link())
    assert DataRequest.objects.visible_to(consultant).count() == 2
    withdraw_access(office.inspector, Membership.objects.get(user=consultant, company=company))
    assert signed_in(consultant).get(f"/portal/requests/{other.request.pk}/").status_code == 404
    assert "was withdrawn" in signed_in(consultant).post(newest_link()).text


def test_withdrawing_a_request_ends_its_invitation_unless_another_needs_it(story, office, client):
    one, other = (story(products.HAIR_SPRAY).register().serve() for _ in range(2))
    link = newest_link()
    service.withdraw_request(office.inspector, other.request, reason="A duplicate")
    assert "Accept your invitation" in client.get(link).text
    service.withdraw_request(office.inspector, one.request, reason="The address was wrong")
    assert "was withdrawn" in client.post(link, NEW_ACCOUNT).text
    assert newest_link() == link


def test_staff_see_who_is_invited_and_can_withdraw_the_invitation(story, office, signed_in, client):
    request, staff = story(products.HAIR_SPRAY).register().serve().request, signed_in(office.inspector)
    page = f"/companies/{request.company_id}/"
    withdraw = f"{page}invitations/{Invitation.objects.get().pk}/"
    assert withdraw in staff.get(page).text
    assert withdraw not in staff.post(withdraw, follow=True).text
    assert "was withdrawn" in client.post(newest_link(), NEW_ACCOUNT).text


def test_a_renewed_invitation_ends_with_the_access_of_whoever_sent_it(story, office, client, clock):
    asked = story().register().ask()
    invite(asked.agent, "private@home.example", asked.request.company)
    clock.set("2026-04-01")
    client.post(newest_link())
    withdraw_access(office.inspector, asked.agent.memberships.get())
    assert "was withdrawn" in client.post(newest_link(), NEW_ACCOUNT).text


def test_of_the_staff_only_a_supervisor_invites_and_the_company_hears_who_joined(story, office, client, mail):
    asked = story().register().ask()
    company, agent = asked.request.company, asked.agent
    with pytest.raises(PermissionDenied):
        invite(office.inspector, "private@home.example", company)
    invite(office.supervisor, "zoe@counsel.example", company)
    mail.deliver()
    client.post(newest_link(), NEW_ACCOUNT)
    [told] = mail.deliver()
    assert (told["To"], "Zoe Quinn (zoe@counsel.example) can now see" in told.get_content()) == (agent.email, True)


def test_a_request_does_not_give_back_access_that_was_withdrawn(story, office):
    asked = story().register().ask()
    agent = asked.agent
    draft = service.draft_request(office.inspector, asked.case, kind="sales-data", email=agent.email)
    withdraw_access(office.inspector, agent.memberships.get())
    assert service.usual_address(asked.case) == ""
    with pytest.raises(ValidationError, match="access was withdrawn"):
        service.serve_request(office.inspector, draft)
    with pytest.raises(ValidationError, match="access was withdrawn"):
        service.draft_request(office.inspector, asked.case, kind="method-24", email=agent.email)


def test_after_a_merge_a_request_does_not_invite_the_duplicates_contact(story, office, signed_in):
    survivor, moved = story(products.HAIR_SPRAY).register().ask().request.company, story().register().ask()
    duplicate = moved.request.company
    draft = service.draft_request(office.inspector, moved.case, kind="sales-data", email=duplicate.email)
    merge_companies(office.supervisor, duplicate, into=survivor, share_access=False, reason="The same")
    with pytest.raises(ValidationError, match="responsible party has changed"):
        service.serve_request(office.inspector, draft)
    for kind in ("sales-data", "method-24"):
        page = signed_in(office.inspector).get(reverse("requests:draft", args=[moved.case_id], query={"kind": kind}))
        assert page.context["form"].initial["email"] == survivor.email


@pytest.mark.parametrize("share_access", [False, True])
def test_a_merge_keeps_history_and_widens_no_access_unasked(story, office, signed_in, share_access):
    assert (
        signed_in(office.inspector)
        .post("/companies/new/", {"name": "Acme, Inc.", "email": "a@acme.example"})
        .status_code
        == 302
    )
    assert "looks like" in signed_in(office.inspector).post("/companies/new/", {"name": "ACME Inc"}).text
    kept, duplicate = (
        story(products.BRAKE_CLEANER.named("Zap", name)).register().ask() for name in ("Acme, Inc.", "ACME Inc")
    )
    agents, survivor = [kept.agent, duplicate.agent], Company.objects.get(name="Acme, Inc.")
    merge_companies(
        office.supervisor, duplicate.request.company, into=survivor, share_access=share_access, reason="The same"
    )
    assert (duplicate.sample.product.company, duplicate.request.letters.get().company.name) == (survivor, "ACME Inc")
    assert [DataRequest.objects.visible_to(each).count() for each in agents] == [1 + share_access] * 2


def code_for(secret):
    return format_hotp_value(hotp_value(secret, list(yield_hotp_counters_from_time())[1]))


@pytest.mark.django_db
def test_a_new_installation_leads_through_a_second_factor_to_its_checklist(client, settings):
    settings.STAFF_NEED_SECOND_FACTOR = True
    assert "no account yet" in client.get("/", follow=True).text
    link = urlsplit(setup_address()).path
    assert client.get(link.replace("setup/", "setup/0")).status_code == 404
    agency = {
        "agency_name": "Valley Air",
        "time_zone": "America/New_York",
        "email": "Zoe@Valley.example",
        "roles": ["administrator"],
    }
    page = client.post(link, NEW_ACCOUNT | agency, follow=True)
    if page.redirect_chain[-1][0].startswith("/accounts/reauthenticate/"):
        page = client.post(page.redirect_chain[-1][0], NEW_ACCOUNT, follow=True)
    assert client.get("/api/v1/categories/").url == "/accounts/2fa/totp/activate/"
    secret = page.context["form"].secret
    client.post("/accounts/2fa/totp/activate/", {"code": code_for(secret)})
    assert "Before the first case" in client.get("/", follow=True).text
    assert client.get(link).status_code == 404

    client.logout()
    assert "no account yet" not in client.get("/", follow=True).text
    client.post("/accounts/login/", {"login": "zoe@valley.example", **NEW_ACCOUNT})
    assert client.get("/administration/").url.startswith("/accounts/login/")
    client.post("/accounts/2fa/authenticate/", {"code": code_for(secret)})
    assert client.get("/administration/").status_code == 200


def test_an_administrator_adds_a_person_and_cannot_promote_themselves(office, signed_in, client):
    signed_in(office.administrator).post(
        "/administration/people/new/", {"name": "Zoe", "email": "z@agency.example", "roles": ["chemist"]}
    )
    assert "My work" in client.post(newest_link(), NEW_ACCOUNT, follow=True).text
    with pytest.raises(ValidationError, match="their own roles"):
        change_person(
            office.administrator,
            office.administrator,
            name="Ada",
            is_active=True,
            roles=["administrator", "supervisor"],
        )


def test_an_invitation_does_not_get_past_a_second_factor(office, client):
    person, link = add_person(office.administrator, name="Zoe", email="z@agency.example", roles=["chemist"])
    TOTP.activate(person, "JBSWY3DPEHPK3PXP")  # As one who signs in by OpenID Connect, and has no password.
    client.post(urlsplit(link).path, NEW_ACCOUNT)
    assert User.objects.get(pk=person.pk).check_password(NEW_ACCOUNT["password"])
    assert "_auth_user_id" not in client.session


def test_a_forgotten_password_is_reset_through_the_outbox(office, client):
    client.post("/accounts/password/reset/", {"email": office.manufacturer.email})
    form = client.get(newest_link()).url
    client.post(form, {"password1": NEW_ACCOUNT["password"], "password2": NEW_ACCOUNT["password"]})
    assert User.objects.get(pk=office.manufacturer.pk).check_password(NEW_ACCOUNT["password"])


def test_guessing_is_rate_limited(office, client):
    for _ in range(6):
        client.post("/accounts/login/", {"login": office.inspector.email, "password": "a guess"})
    assert (
        "Too many failed"
        in client.post("/accounts/login/", {"login": office.inspector.email, "password": PASSWORD}).text
    )
    assert [client.get(f"/accounts/invitation/{number}/").status_code for number in range(31)][-2:] == [200, 429]


def test_a_session_expires(office, signed_in, clock):
    client = signed_in(office.inspector)
    clock.set("2026-03-02", "20:05")
    assert client.get("/cases/").url.startswith("/accounts/login/")


def test_the_demos_doors_are_shut_in_a_real_installation(office, client):
    assert client.get("/demo/mail/").status_code == 404
    assert client.post("/demo/sign-in/", {"email": office.supervisor.email}).status_code == 404
    page = client.get("/accounts/login/")
    assert "default-src 'self'" in page["Content-Security-Policy"]
    assert "unsafe" not in page["Content-Security-Policy"]
