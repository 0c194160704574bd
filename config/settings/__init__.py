"""Settings, by topic. What an agency may set comes from the environment: see docs/operations.md."""

from config.settings.api import *  # noqa: F403
from config.settings.application import *  # noqa: F403
from config.settings.environment import DATA_DIR as DATA_DIR
from config.settings.environment import IS_DEMO as IS_DEMO
from config.settings.logs import *  # noqa: F403
from config.settings.security import *  # noqa: F403
from config.settings.services import *  # noqa: F403
