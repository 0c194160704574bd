from django.db import models


class Role(models.TextChoices):
    SUPERVISOR = "supervisor"
    INSPECTOR = "inspector"
    CHEMIST = "chemist"
    ADMINISTRATOR = "administrator"
    MANUFACTURER = "manufacturer"


# Those who work on cases. An administrator runs the installation and sees no case.
CASE_STAFF = (Role.SUPERVISOR, Role.INSPECTOR, Role.CHEMIST)
ENFORCERS = (Role.SUPERVISOR, Role.INSPECTOR)
LABORATORY = (Role.SUPERVISOR, Role.CHEMIST)
STAFF = (*CASE_STAFF, Role.ADMINISTRATOR)
EVERYONE = tuple(Role)
