"""The entry point behind `./run`, `manage.py` and the installed `airdocket` command."""

import difflib
import os
import sys
from pathlib import Path
from typing import NoReturn

import django
from django.core.exceptions import ImproperlyConfigured, ValidationError
from django.core.management import execute_from_command_line, get_commands
from django.db import OperationalError

OVERVIEW = """\
Usage: {program} COMMAND [--help]

  demo              Serve a fictional agency, to try Airdocket
  serve             Start the web server, the worker and the scheduler
  calculate         Run a method on a JSON file
  due_date          Count working days from a date of service
  read_formulation  Show what an import would read from a formulation
  read_results      Show what an import would read from an instrument's export
  sweep             Send the reminders and escalate the cases that are due
  verify            Check the audit chain, the files and the determinations
  backup, restore   Save or load the database and the files together
  help              List Django's own commands as well
"""

# These need no database, or look after its schema themselves.
_WITHOUT_PREPARATION = {
    *("help", "version", "check", "diffsettings", "spectacular", "startapp", "test"),
    *("collectstatic", "findstatic", "dbshell", "restore"),
    *("makemigrations", "migrate", "optimizemigration", "showmigrations", "sqlmigrate", "squashmigrations"),
}


def main() -> None:
    if sys.argv[1:] in ([], ["-h"], ["--help"]):
        sys.stdout.write(OVERVIEW.format(program=Path(sys.argv[0]).name))
        return
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    try:
        _run(sys.argv[1])
    except ValidationError as error:
        _refuse(" ".join(error.messages))
    except ImproperlyConfigured as error:
        _refuse(str(error))
    except OperationalError as error:
        _refuse(f"The database cannot be used: {str(error).splitlines()[0]}")
    except KeyboardInterrupt:
        sys.exit(130)


def _run(command: str) -> None:
    if command in {"demo", "serve"}:
        # Settings depend on it, so it cannot wait for the command. `serve` never inherits the demo's ease.
        os.environ["AIRDOCKET_DEMO"] = str(command == "demo")
    django.setup()
    if command not in {*get_commands(), "help", "version", "--version"}:
        close = difflib.get_close_matches(command, get_commands(), n=1)
        _refuse(f"There is no command “{command}”." + (f" Did you mean {close[0]}?" if close else ""))
    if command == "restore" or command not in _WITHOUT_PREPARATION:
        # The database holds trade secrets, and its folder may have been made by someone else.
        os.umask(0o077)
    if command not in _WITHOUT_PREPARATION and not {"-h", "--help", "--version"} & set(sys.argv):
        # Imported here because it needs the models.
        from config.installation import prepare

        try:
            prepare()
        except OSError as error:
            _refuse(f"The data folder cannot be used: {error}")
    execute_from_command_line(sys.argv)


def _refuse(message: str) -> NoReturn:
    sys.stderr.write(f"{message}\n")
    sys.exit(2)
