"""The product's settings, with a throw-away data folder and a quick password hash."""

import atexit
import os
import shutil
import tempfile

os.environ["AIRDOCKET_DATA"] = tempfile.mkdtemp(prefix="airdocket-test-")
atexit.register(shutil.rmtree, os.environ["AIRDOCKET_DATA"], ignore_errors=True)

from config.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Tests sign in directly. Those of the second factor turn it back on.
STAFF_NEED_SECOND_FACTOR = False
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}

_database = DATABASES["default"]  # noqa: F405
if _database["ENGINE"].endswith("sqlite3"):
    # A file, as in use, so that threads lock it as they would there. Nothing in it need survive a power cut.
    _database["TEST"] = {"NAME": f"{os.environ['AIRDOCKET_DATA']}/test.sqlite3"}
    _database["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
