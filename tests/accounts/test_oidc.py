"""Sign-in through a small OpenID Connect provider on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest
import requests


class Provider(BaseHTTPRequestHandler):
    def do_GET(self):
        base = f"http://127.0.0.1:{self.server.server_port}"
        endpoints = {f"{name}_endpoint": f"{base}/{name}" for name in ("authorization", "token", "userinfo")}
        answers = {"/token": {"access_token": "token", "token_type": "Bearer"}, "/userinfo": self.server.person}
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(answers.get(self.path, endpoints | {"issuer": base})).encode())

    do_POST = do_GET  # noqa: N815


@pytest.fixture
def provider():
    with HTTPServer(("127.0.0.1", 0), Provider) as server:
        threading.Thread(target=server.serve_forever).start()
        yield server
        server.shutdown()


@pytest.mark.slow
def test_only_known_staff_with_a_verified_address_get_in(install, provider):
    url = f"http://127.0.0.1:{provider.server_port}"
    installation = install(
        AIRDOCKET_OIDC_URL=url,
        AIRDOCKET_OIDC_CLIENT_ID="airdocket",
        AIRDOCKET_OIDC_SECRET="secret",
        no_proxy="127.0.0.1",
    )
    installation.python("User.objects.create(name='Zoe', email='zoe@agency.example', is_chemist=True, password='!')")
    server = installation.web()

    def lands_on(email, is_verified):
        provider.person = {"sub": email, "email": email, "email_verified": is_verified}
        browser = requests.Session()
        browser.trust_env = False
        assert "Sign in with your agency account" in browser.get(f"{server.url}/accounts/login/").text
        token = {"csrfmiddlewaretoken": browser.cookies["csrftoken"]}
        sent_to = browser.post(f"{server.url}/accounts/oidc/agency/login/", token, allow_redirects=False).headers[
            "Location"
        ]
        asked = parse_qs(urlsplit(sent_to).query)
        return urlsplit(
            browser.get(asked["redirect_uri"][0], params={"code": "code", "state": asked["state"]}).url
        ).path

    assert lands_on("stranger@agency.example", True) == lands_on("zoe@agency.example", False) == "/accounts/login/"
    assert lands_on("zoe@agency.example", True) == "/accounts/2fa/totp/activate/"
