"""`python -m tests.releases VERSION` keeps what today's code stores and promises, for later code to be held to."""

import json
import sys
import tempfile
from pathlib import Path

from tests.servers.installation import Installation

FILL = """
    from tests.furnishing import furnish
    from tests.scenes import *
    furnish(Office.open(), products.BRAKE_CLEANER, "Heptane")
    open_doors()
"""
APPS = ["accounts", "api", "assays", "calculations", "cases", "formulations", "records", "samples"]

folder = Path(__file__).parent.resolve() / sys.argv[1]
folder.mkdir()
with tempfile.TemporaryDirectory() as scratch, Installation(scratch) as installation:
    installation.python(FILL)
    installation.run("backup", folder / "backup")
    installation.run("spectacular", "--format=openapi-json", f"--file={folder / 'schema.json'}")
    rows = json.loads(installation.run("dumpdata", *APPS).stdout)
(folder / "rows.json").write_text("[\n" + ",\n".join(map(json.dumps, rows)) + "\n]\n")
