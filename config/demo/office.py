"""The people and the equipment that a case needs."""

from dataclasses import dataclass
from functools import cache

from django.contrib.auth.hashers import make_password
from django.utils.text import slugify

from accounts.models import Company, Membership, User
from accounts.roles import Role
from administration.actions import save_entry
from assays.models import Instrument
from config.demo.accounts import ACCOUNTS, PASSWORD
from samples.models import StoragePlace


@dataclass
class Office:
    inspector: User
    chemist: User
    second_chemist: User
    supervisor: User
    manufacturer: User
    administrator: User
    instrument: Instrument
    place: StoragePlace

    @classmethod
    def open(cls) -> "Office":
        people = [_person(each.name, each.email, each.role) for each in ACCOUNTS]
        instrument, place = Instrument(), StoragePlace()
        save_entry(people[-1], instrument, name="Analytical balance AB-1")
        save_entry(people[-1], place, name="Evidence locker A")
        return cls(*people, instrument, place)  # type: ignore[arg-type,call-arg]

    @classmethod
    def find(cls) -> "Office":
        """The one that was opened in this database."""
        people = [User.objects.get(email=each.email) for each in ACCOUNTS]
        return cls(*people, Instrument.objects.earliest("pk"), StoragePlace.objects.earliest("pk"))  # type: ignore[arg-type,call-arg]

    def agent_of(self, company: Company) -> User:
        """Someone who answers for the company in the portal."""
        user = User.objects.filter(email=company.email).first() or _person(
            f"Regulatory manager at {company}"[:150], company.email, Role.MANUFACTURER
        )
        Membership.objects.get_or_create(user=user, company=company, withdrawn_at=None)
        return user


def address_of(company_name: str) -> str:
    return f"manufacturer@{slugify(company_name).partition('-')[0] or 'company'}.example"


def _person(name: str, email: str, role: Role) -> User:
    return User.objects.create(name=name, email=email, password=_hashed_password(), **{f"is_{role}": True})


@cache
def _hashed_password() -> str:
    return make_password(PASSWORD)
