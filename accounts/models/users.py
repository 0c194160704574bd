from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.utils.text import get_text_list

from accounts.roles import STAFF, Role


def holding(*roles: Role) -> Q:
    return Q(*((f"is_{role}", True) for role in roles), _connector=Q.OR)


class UserManager(BaseUserManager["User"]):
    @classmethod
    def normalize_email(cls, email: str | None) -> str:
        return (email or "").strip().lower()

    def with_role(self, *roles: Role) -> models.QuerySet["User"]:
        """The active people who hold any of these roles."""
        return self.filter(holding(*roles), is_active=True)


class User(AbstractBaseUser):
    """A member of staff, who may hold several roles, or a person who answers for manufacturers."""

    email = models.EmailField("email address", unique=True)
    name = models.CharField(max_length=150)
    is_active = models.BooleanField("may sign in", default=True)
    is_supervisor = models.BooleanField("supervisor", default=False)
    is_inspector = models.BooleanField("inspector", default=False)
    is_chemist = models.BooleanField("chemist", default=False)
    is_administrator = models.BooleanField("administrator", default=False)
    is_manufacturer = models.BooleanField("manufacturer", default=False)

    USERNAME_FIELD = "email"
    REQUIRED_FIELDS = ["name"]

    objects = UserManager()

    class Meta:
        ordering = ["name"]
        constraints = [
            models.CheckConstraint(name="user_email_lower_case", condition=Q(email=Lower("email"))),
            models.CheckConstraint(
                name="user_staff_or_manufacturer",
                condition=~(holding(Role.MANUFACTURER) & holding(*STAFF)),
                violation_error_message="A manufacturer's account cannot hold a staff role.",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        self.email = User.objects.normalize_email(self.email)

    def choose_password(self, password: str) -> None:
        """Refuses a weak one. The caller saves."""
        try:
            validate_password(password, self)
        except ValidationError as error:
            raise ValidationError({"password": error.messages}) from error
        self.set_password(password)

    @property
    def roles(self) -> list[Role]:
        return [role for role in Role if self.is_active and getattr(self, f"is_{role}")]

    def has_role(self, *roles: Role) -> bool:
        return any(role in roles for role in self.roles)

    def require_role(self, *roles: Role) -> None:
        if not self.has_role(*roles):
            raise PermissionDenied(f"This is for {get_text_list([f'{role}s' for role in roles], 'and')}.")
