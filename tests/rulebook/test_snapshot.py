from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction
from django.utils import timezone

from methods.rules import Product, Rulebook
from rulebook.models import Limit
from rulebook.snapshot import current_rulebook

pytestmark = pytest.mark.django_db

BRAKE_CLEANER = Product(rule_set="ca-consumer", category="brake-cleaner", form="aerosol", made_on=date(2026, 1, 15))


def limit_in_force():
    [row] = current_rulebook().limits_for(BRAKE_CLEANER)
    return row


def test_it_holds_the_rows_as_plain_values():
    rulebook = current_rulebook()
    assert rulebook.substance_named("dimethyl ketone").mir_2010 == Decimal("0.36")
    bans = rulebook.standards_for(BRAKE_CLEANER).prohibitions
    assert {(ban.category, ban.group) for ban in bans} == {
        ("any", "ozone-depleting"),
        ("brake-cleaner", "chlorinated-toxics"),
    }
    assert Rulebook.from_json(rulebook.as_json()) == rulebook


def test_a_fresh_copy_takes_one_query(django_assert_num_queries):
    first = current_rulebook()
    with django_assert_num_queries(1):
        assert current_rulebook() is first


def test_it_follows_a_change_and_its_rollback():
    with transaction.atomic():
        Limit.objects.filter(pk=limit_in_force().id).update(limit=Decimal(7), confirmed_at=timezone.now())
        assert (limit_in_force().limit, limit_in_force().confirmed) == (7, True)
        transaction.set_rollback(True)
    assert (limit_in_force().limit, limit_in_force().confirmed) == (10, False)
