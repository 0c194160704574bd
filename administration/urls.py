from django.urls import URLPattern, path

from administration.views import companies, logs, people, settings
from administration.views.registers import register_views
from assays.models import AcceptanceLimit, Instrument
from samples.models import StoragePlace


def _register(model: type, route: str) -> list[URLPattern]:
    listing, entry = register_views(model, route)
    return [
        path(f"{route}s/", listing, name=f"{route}s"),
        path(f"{route}s/new/", entry, name=route),
        path(f"{route}s/<int:entry_pk>/", entry, name=route),
    ]


app_name = "administration"
urlpatterns = [
    path("", settings.Index.as_view(), name="index"),
    path("agency/", settings.AgencyPage.as_view(), name="agency"),
    path("closures/", settings.ClosureDays.as_view(), name="closures"),
    path("closures/<int:closure_id>/remove/", settings.RemoveClosureDay.as_view(), name="remove-closure"),
    path("letters/", settings.Wordings.as_view(), name="wordings"),
    path("letters/<slug:letter_kind>/", settings.WordingPage.as_view(), name="wording"),
    path("people/", people.People.as_view(), name="people"),
    path("people/new/", people.AddPerson.as_view(), name="add-person"),
    path("people/<int:person_id>/", people.EditPerson.as_view(), name="person"),
    path("people/<int:person_id>/reset/", people.ResetSignIn.as_view(), name="reset-sign-in"),
    path("outbox/", logs.Outbox.as_view(), name="outbox"),
    path("outbox/<int:message_id>/", logs.MessagePage.as_view(), name="message"),
    path("openings/", logs.Openings.as_view(), name="openings"),
    *_register(StoragePlace, "place"),
    *_register(Instrument, "instrument"),
    *_register(AcceptanceLimit, "limit"),
]

company_urls = [
    path("", companies.CompanyList.as_view(), name="list"),
    path("new/", companies.AddCompany.as_view(), name="add"),
    path("<int:company_id>/", companies.CompanyPage.as_view(), name="detail"),
    path("<int:company_id>/edit/", companies.EditCompany.as_view(), name="edit"),
    path("<int:company_id>/merge/", companies.Merge.as_view(), name="merge"),
    path("<int:company_id>/invite/", companies.Invite.as_view(), name="invite"),
    path("<int:company_id>/access/<int:membership_id>/", companies.WithdrawAccess.as_view(), name="withdraw-access"),
    path(
        "<int:company_id>/invitations/<int:invitation_id>/",
        companies.WithdrawInvitation.as_view(),
        name="withdraw-invitation",
    ),
]
