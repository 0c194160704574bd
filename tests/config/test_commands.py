import io
import json

import pytest
from django.core.management import CommandError, call_command

from tests.methods.test_examples import ANSWERED, EXAMPLES
from tests.servers.processes import free_port


@pytest.mark.django_db
def test_calculate_answers_the_rest_of_a_list_and_exits_2(tmp_path):
    (file := tmp_path / "list.json").write_text(json.dumps([EXAMPLES[-1]["input"], ANSWERED[0]["input"]]))
    with pytest.raises(CommandError, match="1 of 2 entries were refused") as refused:
        call_command("calculate", file, stdout=(out := io.StringIO()))
    first, second = json.loads(out.getvalue())
    assert (refused.value.returncode, list(first), second["results"]["voc_percent"]["value"]) == (2, ["error"], "42.4")


@pytest.mark.slow
def test_bad_input_gets_one_line_and_status_2(install, tmp_path):
    installation = install()
    (tmp_path / "broken.json").write_text("{")
    for arguments, cause in [
        (["calculate", tmp_path / "broken.json"], "not JSON"),
        (["read_results", tmp_path / "absent.csv"], "No such file"),
        (["read_formulation", tmp_path], "Is a directory"),
        (["due_date", "2026-02-30"], "not a date"),
        (["calculat"], "Did you mean calculate?"),
    ]:
        done = installation.run(*arguments, check=False)
        assert (done.returncode, cause in done.stderr, done.stderr.count("\n")) == (2, True, 1), done.stderr


@pytest.mark.slow
def test_the_demo_and_a_real_installation_refuse_each_others_folders(install):
    demo, real = install(), install()
    demo.run("demo", "--build-only", "--samples", 150)
    assert "are intact" in demo.run("verify").stdout
    assert (
        demo.python("print(Sample.objects.count() > 150, Case.objects.earliest('opened_on').opened_on.year < 2015)")
        == "True True"
    )
    assert "is a demo" in demo.run("serve", "--port", free_port(), check=False).stderr

    server = real.serve()
    assert server.get("/accounts/setup/" + server.output.partition("/accounts/setup/")[2].split()[0])[0] == 200
    real.python("User.objects.create(name='Zoe', email='zoe@agency.example')")
    assert "real records" in real.run("demo", "--port", free_port(), check=False).stderr
