import pytest

from rulebook.models import Limit


@pytest.fixture
def limit(db):
    """The brake cleaner's limit in force: 10 % from 2010-12-31, after 20 % from 2008-12-31."""
    return Limit.objects.get(category__code="brake-cleaner", made_before=None)
