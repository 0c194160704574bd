"""The product's settings, with a throw-away data folder and a quick password hash."""

import atexit
import os
import shutil
import tempfile

os.environ["AIRDOCKET_DATA"] = tempfile.mkdtemp(prefix="airdocket-test-")
atexit.register(shutil.rmtree, os.environ["AIRDOCKET_DATA"], ignore_errors=True)

from config.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
