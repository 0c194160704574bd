from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError

from accounts.models import Agency, User
from config.demo.accounts import ACCOUNTS, PASSWORD
from config.demo.build import build_demo
from config.serving.command import ServingCommand
from records.transactions import action

MOST_SAMPLES = 1_000_000


class Command(ServingCommand):
    help = "Serve a fictional agency, to this machine only. Ctrl-C stops it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--samples", type=int, default=0, help="give a new demo this much history")
        parser.add_argument("--build-only", action="store_true", help="fill the data folder, and serve nothing")

    def handle(self, *args: Any, **options: Any) -> None:
        if not 0 <= options["samples"] <= MOST_SAMPLES:
            raise ValidationError(f"--samples must be from 0 to {MOST_SAMPLES:,}.")
        if options["build_only"]:
            self.make_ready(**options)
        else:
            super().handle(*args, **options)

    # In one transaction, so that Ctrl-C leaves no half-built demo.
    @action
    def make_ready(self, **options: Any) -> None:
        if Agency.current().is_demo:
            if options["samples"]:
                self.stderr.write(f"The demo in {settings.DATA_DIR} is built already. Remove it to add samples.")
            return
        if User.objects.exists():
            raise ValidationError(
                f"The installation in {settings.DATA_DIR} holds an agency's real records. "
                "Set AIRDOCKET_DATA to another folder, and unset DATABASE_URL."
            )
        self.stdout.write("Building the demo.")
        self.stdout.flush()
        build_demo(options["samples"])
        Agency.objects.update(is_demo=True)

    def announce(self) -> None:
        self.stdout.write(f"The demo is at {settings.SITE_URL}/ and everything in it is fictional. Sign in as:\n\n")
        width = max(len(each.email) for each in ACCOUNTS)
        for each in ACCOUNTS:
            self.stdout.write(f"  {each.role:<14} {each.email:<{width}}  {PASSWORD}")
        self.stdout.write("\nCtrl-C stops it.")
