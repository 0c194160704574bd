import pytest

from methods.calculator import calculate
from rulebook.snapshot import current_rulebook


@pytest.fixture(scope="module")
def rulebook(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        return current_rulebook()


@pytest.fixture(scope="module")
def work(rulebook):
    return lambda method, **keys: calculate({"method": method, **keys}, rulebook).as_json()
