from allauth.account import views as allauth
from django.conf import settings
from django.urls import include, path, re_path

from administration.urls import company_urls
from administration.views import people
from api.urls import token_urls
from config.demo import views as demo
from config.health import healthz
from config.home import Home
from samples.views.sample import Scan

# Of django-allauth's pages, only these: accounts come by invitation, and an address is not changed by its owner.
sign_in_urls = [
    path("", people.Account.as_view(), name="account"),
    path("login/", allauth.login, name="account_login"),
    path("logout/", allauth.logout, name="account_logout"),
    path("inactive/", allauth.account_inactive, name="account_inactive"),
    path("reauthenticate/", allauth.reauthenticate, name="account_reauthenticate"),
    path("password/change/", allauth.password_change, name="account_change_password"),
    path("password/set/", allauth.password_set, name="account_set_password"),
    path("password/reset/", allauth.password_reset, name="account_reset_password"),
    path("password/reset/done/", allauth.password_reset_done, name="account_reset_password_done"),
    path("password/reset/key/done/", allauth.password_reset_from_key_done, name="account_reset_password_from_key_done"),
    re_path(
        r"^password/reset/key/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>.+)/$",
        allauth.password_reset_from_key,
        name="account_reset_password_from_key",
    ),
    path("2fa/", include("allauth.mfa.urls")),
    path("tokens/", include((token_urls, "tokens"))),
    path("invitation/<str:token>/", people.Invitation.as_view(), name="invitation"),
    path("setup/<str:token>/", people.Setup.as_view(), name="setup"),
]
if settings.HAS_OIDC:
    sign_in_urls += [
        path("", include("allauth.socialaccount.providers.openid_connect.urls")),
        path("3rdparty/", include("allauth.socialaccount.urls")),
    ]

urlpatterns = [
    path("", Home.as_view(), name="home"),
    path("healthz", healthz, name="healthz"),
    path("accounts/", include(sign_in_urls)),
    path("s/<int:sample_id>/", Scan.as_view(), name="scan"),
    path("cases/", include("cases.urls")),
    path("cases/", include("cases.determinations.urls")),
    path("", include("cases.requests.urls")),
    path("", include("cases.enforcement.urls")),
    path("", include("cases.dashboards.urls")),
    path("samples/", include("samples.urls")),
    path("samples/", include("cases.intake.urls")),
    path("laboratory/", include("assays.urls")),
    path("calculator/", include("calculations.urls")),
    path("rulebook/", include("rulebook.urls")),
    path("companies/", include((company_urls, "companies"))),
    path("administration/", include("administration.urls")),
    path("portal/", include("portal.urls")),
    path("api/v1/", include("api.urls")),
    path("demo/mail/", demo.mail, name="demo-mail"),
    path("demo/sign-in/", demo.sign_in, name="demo-sign-in"),
]
