"""Settings, by topic. What an agency may set comes from the environment: see docs/operations.md."""

from config.settings.application import *  # noqa: F403
from config.settings.security import *  # noqa: F403
from config.settings.services import *  # noqa: F403
