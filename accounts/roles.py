from django.db import models


class Role(models.TextChoices):
    SUPERVISOR = "supervisor"
    INSPECTOR = "inspector"
    CHEMIST = "chemist"
    ADMINISTRATOR = "administrator"
    MANUFACTURER = "manufacturer"


Roles = tuple[Role, ...]

# Those who work on cases. An administrator runs the installation and sees no case.
CASE_STAFF: Roles = (Role.SUPERVISOR, Role.INSPECTOR, Role.CHEMIST)
ENFORCERS: Roles = (Role.SUPERVISOR, Role.INSPECTOR)
LABORATORY: Roles = (Role.SUPERVISOR, Role.CHEMIST)
STAFF = (*CASE_STAFF, Role.ADMINISTRATOR)
EVERYONE = tuple(Role)
