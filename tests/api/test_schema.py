import os
import subprocess
import sys

import pytest


@pytest.mark.slow
def test_schemathesis_finds_no_server_error_and_no_answer_outside_the_schema(install, tmp_path):
    installation = install(AIRDOCKET_API_CALLS_A_MINUTE=1_000_000)
    server = installation.demo("--only", "web")
    token = installation.python("""
        from api.tokens import issue_token
        User.objects.filter(is_supervisor=True).update(is_inspector=True, is_chemist=True)
        print(issue_token(User.objects.get(is_supervisor=True), name="Fuzzing", days=1))
    """)
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    options = [
        "--seed=310",
        "--max-examples=15",
        f"--checks={checks}",
        "--phases=coverage,fuzzing",
        "--generation-database=none",
    ]
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/api/v1/schema/", *options]
    environment = os.environ | {"no_proxy": "127.0.0.1"}
    done = subprocess.run(
        [*command, f"--header=Authorization: Bearer {token}"],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr + server.output
