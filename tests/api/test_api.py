import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from rest_framework.throttling import UserRateThrottle

from api.models import Token
from api.tokens import issue_token, revoke_token
from config.demo.accounts import PASSWORD
from tests.methods.test_examples import EXAMPLES

DOCS = Path(__file__).parents[2] / "docs/api.md"


def bearer(user):
    return {"Authorization": f"Bearer {issue_token(user, name='Test', days=1)}"}


def test_the_example_in_the_docs_takes_a_case_to_enforcement(live_server, transactional_db, office, story):
    story().register().agent  # noqa: B018 (gives the manufacturer its company)
    script = re.search(r"```python\n(.*?)```", DOCS.read_text(), re.S)[1]
    people = ("inspector", "chemist", "supervisor", "manufacturer")
    variables = {role.upper(): issue_token(getattr(office, role), name="Docs", days=1) for role in people}
    variables |= {"AIRDOCKET": live_server.url, "MANUFACTURER_PASSWORD": PASSWORD, "no_proxy": "localhost"}
    done = subprocess.run([sys.executable, "-c", script], env=os.environ | variables, capture_output=True, text=True)
    assert (done.stderr, done.stdout.splitlines()) == ("", re.findall(r"\)  # (.*)", script))


def test_a_token_is_kept_as_a_hash_expires_and_can_be_revoked(inspector, client, clock):
    expiring, revoked = bearer(inspector), bearer(inspector)
    assert expiring["Authorization"].split()[1] not in str(list(Token.objects.values()))
    revoke_token(inspector, Token.objects.latest("pk"))
    assert [client.get("/api/v1/cases/", headers=each).status_code for each in (expiring, revoked, {})] == [
        200,
        401,
        401,
    ]
    clock.set("2026-03-03", "11:00")
    assert client.get("/api/v1/cases/", headers=expiring).status_code == 401


def test_calculate_answers_a_list_in_kind(chemist, client):
    entries = [each["input"] for each in EXAMPLES]
    answers = client.post("/api/v1/calculate/", entries, "application/json", headers=bearer(chemist)).json()
    assert ["error" in each for each in answers] == [bool(each.get("refused")) for each in EXAMPLES]
    assert answers[0]["results"]["voc_percent"] == {
        "value": "42.4",
        "unrounded": "42.37",
        "unit": "%",
        "limit": "10",
        "verdict": "exceeds",
    }


REGISTRATION = {
    "company": "A",
    "product": "B",
    "rule_set": "ca-consumer",
    "category": "brake-cleaner",
    "form": "aerosol",
    "store": "C",
    "purchased_on": "2026-01-02",
}


@pytest.mark.parametrize(
    ("path", "body", "field"),
    [
        (
            "calculate/",
            {"method": "310-voc", "total_volatile_percent": 104, "water_percent": 0},
            "total_volatile_percent",
        ),
        ("calculate/", '{"method": 1, "method": 2}', "detail"),
        ("calculate/", "[" * 100_000, "detail"),
        ("cases/", REGISTRATION | {"category": "brake-cleanr"}, "category"),
        ("cases/", REGISTRATION | {"made_on": "2026-06-01"}, "made_on"),
        ("cases/", REGISTRATION | {"mad_on": "2025-06-01"}, "mad_on"),
        ("cases", {}, "detail"),
    ],
    ids=lambda each: str(each)[:20],
)
def test_an_error_is_json_and_names_the_field(inspector, client, path, body, field):
    text = body if isinstance(body, str) else json.dumps(body)
    answer = client.post(f"/api/v1/{path}", text, "application/json", headers=bearer(inspector))
    assert (answer.status_code // 100, list(answer.json())) == (4, [field])


def test_calls_are_rate_limited(inspector, client, monkeypatch):
    monkeypatch.setattr(UserRateThrottle, "THROTTLE_RATES", {"user": "2/minute"})
    headers = bearer(inspector)
    assert [client.get("/api/v1/people/", headers=headers).status_code for _ in range(3)] == [200, 200, 429]
