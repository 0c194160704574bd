from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError

from accounts.models import Agency
from accounts.setup import setup_address
from config.serving.command import LOOPBACK, ServingCommand


class Command(ServingCommand):
    help = "Start the web server, the worker and the scheduler. Ctrl-C stops them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--host", default=LOOPBACK, help=f"the address to listen on (default: {LOOPBACK})")

    def make_ready(self, **options: Any) -> None:
        if Agency.current().is_demo:
            raise ValidationError(
                f"The installation in {settings.DATA_DIR} is a demo, whose passwords are public. "
                "Set AIRDOCKET_DATA to another folder."
            )

    def announce(self) -> None:
        self.stdout.write(f"Airdocket is at {settings.SITE_URL}/ with its data in {settings.DATA_DIR}")
        if address := setup_address():
            self.stdout.write(f"Create the first administrator at {address}")
        if not settings.HAS_MAIL_SERVER:
            self.stdout.write("EMAIL_URL is not set, so mail stays in the outbox.")
