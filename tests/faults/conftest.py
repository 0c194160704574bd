import json

import pytest

from tests.servers.processes import wait_for


class Scene:
    """An installation that mails through a real SMTP server, and sweeps every second."""

    def __init__(self, install, mail, **services):
        quick = {"AIRDOCKET_SWEEP_SECONDS": 1, "AIRDOCKET_OUTBOX_SECONDS": 1}
        self.installation, self.mail = install(EMAIL_URL=mail.url, **quick, **services), mail

    def do(self, code):
        return self.installation.python(f"from tests.scenes import *\n{code}")

    def state(self):
        return json.loads(self.do("print_state()"))

    def subjects_to_company(self):
        return sorted(each["Subject"].partition(":")[0] for each in self.mail.messages_to("brightline"))

    def await_letters(self, *subjects):
        wait_for(lambda: len(self.subjects_to_company()) >= len(subjects), "the letters")
        assert self.subjects_to_company() == sorted(subjects)

    def skip_waits(self):
        """Brings the next attempt forward, in place of waiting out a backoff or a dead worker's lease."""
        self.do("from django.utils.timezone import now\nMessage.objects.update(next_attempt_at=now())")

    def assert_sound(self):
        wait_for(lambda: not self.state()["unsent"], "the outbox to empty")
        assert "are intact" in self.installation.run("verify").stdout


@pytest.fixture
def scene(install, mail_server):
    return lambda **services: Scene(install, mail_server, **services)
