"""Holds today's code to what each release stored and promised."""

import json
from pathlib import Path

import pytest
from drf_spectacular.generators import SchemaGenerator

from tests.pdfs import pdf_text
from tests.servers.session import Session

RELEASES = sorted(Path(__file__).parents[1].glob("releases/[0-9]*"))
# Whether each stored value is still there, under the name that it had.
STILL_THERE = """
    import json
    from django.core import serializers
    from django.apps import apps
    for row in json.load(open({!r})):
        now = json.loads(serializers.serialize("json", apps.get_model(row["model"]).objects.filter(pk=row["pk"])))
        if not now or any(now[0]["fields"].get(name) != value for name, value in row["fields"].items()):
            print(row["model"], row["pk"])
"""


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_its_backup_opens_whole(release, install):
    installation = install()
    installation.run("restore", release / "backup")
    assert "are intact" in installation.run("verify").stdout
    assert installation.python(STILL_THERE.format(str(release / "rows.json"))) == ""
    supervisor = Session(installation.demo("--only", "web").url, "supervisor@agency.example")
    assert "Heptane" in supervisor.get("/cases/1/formulation/").text
    assert "VOC: 42.4 %" in pdf_text(supervisor.get("/cases/determinations/2/report.pdf").content)


def breaks(old, new, path=""):
    """What the new schema lacks or has changed. An addition is no break, unless a request must send it."""
    if isinstance(old, dict) and isinstance(new, dict):
        if "Request/" in f"{path}/" and set(new.get("required", ())) - set(old.get("required", ())):
            yield f"{path}/required"
        for key in old.keys() - {"description"}:
            yield from breaks(old[key], new.get(key), f"{path}/{key}")
    elif isinstance(old, list) and isinstance(new, list):
        yield from (path for each in old if all(any(breaks(each, other)) for other in new))
    elif old != new:
        yield path or "/"


@pytest.mark.django_db
@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_its_api_is_not_broken(release):
    today = json.loads(json.dumps(SchemaGenerator().get_schema(public=True), default=str))
    released = json.loads((release / "schema.json").read_text())
    assert list(breaks(released, today)) == []
    del today["components"]["schemas"]["Case"]["properties"]["state"]
    today["components"]["schemas"]["PostingRequest"]["required"].append("stamp")
    assert len(list(breaks(released, today))) == 2
