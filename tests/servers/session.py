"""A signed-in visitor to a running demo, without a browser."""

import requests

from tests.servers.processes import PATIENCE


class Session:
    def __init__(self, url, email):
        self.url, self.http = url, requests.Session()
        self.http.trust_env = False
        self.get("/accounts/login/")
        self.post("/demo/sign-in/", {"email": email}).raise_for_status()

    def get(self, path):
        return self.http.get(self.url + path, timeout=PATIENCE)

    def post(self, path, data=None, **options):
        headers = {"X-CSRFToken": self.http.cookies["csrftoken"]}
        return self.http.post(
            self.url + path, data, headers=headers, timeout=PATIENCE, allow_redirects=False, **options
        )
