"""The web server's settings. GUNICORN_CMD_ARGS overrides them."""

import os

from config.settings.logs import LOGGING

wsgi_app = "config.wsgi:application"
worker_class = "gthread"
workers = int(os.environ.get("WEB_CONCURRENCY") or 1)
threads = 8
graceful_timeout = 10
control_socket_disable = True

logconfig_dict = LOGGING
# The path alone: a query string or a referrer can hold a search for an ingredient.
access_log_format = "%(h)s %(m)s %(U)s %(s)s %(M)sms"
