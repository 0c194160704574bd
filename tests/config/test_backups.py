import pytest

pytestmark = pytest.mark.slow
# Every row of every table, as the models read it.
CONTENTS = """
    import hashlib
    from django.apps import apps
    from records.canonical import canonical_json
    for model in apps.get_models(include_auto_created=True):
        if model.__name__ not in ("Session", "Permission", "ContentType", "Revision"):
            rows = canonical_json([list(map(str, row)) for row in model.objects.order_by("pk").values_list()])
            print(model.__name__, hashlib.sha256(rows.encode()).hexdigest())
"""


def test_a_running_embedded_installation_moves_to_postgresql(install, postgresql_server, tmp_path):
    old, new = install(), install(DATABASE_URL=postgresql_server.new_database())
    backup, damaged = tmp_path / "backup", tmp_path / "damaged"
    old.demo("--only", "web")
    old.run("backup", backup)
    assert "in use" in old.run("restore", backup, check=False).stderr

    content = bytearray(backup.read_bytes())
    content[len(content) // 2] ^= 1
    damaged.write_bytes(content)
    refused = new.run("restore", damaged, check=False)
    assert (refused.returncode, "damaged" in refused.stderr) == (2, True)

    new.run("restore", backup)
    assert new.python(CONTENTS) == old.python(CONTENTS)
    assert new.run("verify").stdout == old.run("verify").stdout
    assert new.python("from tests.scenes import *; print(posted_request(5).case.state)") == "testing"
    assert "holds records" in new.run("restore", backup, check=False).stderr
