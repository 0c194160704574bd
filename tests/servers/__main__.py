"""`python -m tests.servers COMMAND...` runs a command with a PostgreSQL and a Redis of its own."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.servers.postgresql import PostgreSQL
from tests.servers.redis import Redis

with tempfile.TemporaryDirectory() as folder, PostgreSQL() as postgresql, Redis(Path(folder)) as redis:
    services = {"DATABASE_URL": postgresql.new_database(), "REDIS_URL": redis.url}
    status = subprocess.run(sys.argv[1:], env=os.environ | services).returncode
sys.exit(status)
