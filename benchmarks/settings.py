from config.settings import *  # noqa: F403

INSTALLED_APPS += ["django.contrib.admin.apps.SimpleAdminConfig"]  # noqa: F405
ROOT_URLCONF = "benchmarks.site"
