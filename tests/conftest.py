from contextlib import contextmanager

import pytest
import time_machine
from django.core.cache import cache
from django.db import connection, transaction
from django.test import Client, TransactionTestCase

from config.demo import products
from config.demo.build import build_demo
from config.demo.office import Office
from config.demo.story import Story
from records.delivery import deliver_due_messages
from records.triggers import append_only_models
from tests.clock import Clock


@contextmanager
def triggers_lifted():
    """The product has no switch for this. Tests need one to flush, and to play the intruder."""
    editor = connection.schema_editor()
    with connection.cursor() as cursor:
        for model, constraint in append_only_models():
            for statement in constraint.drop_statements(model, editor):
                cursor.execute(statement)
    try:
        yield
    finally:
        with connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
            for model, constraint in append_only_models():
                for statement in constraint.create_statements(model, editor):
                    cursor.execute(str(statement))


@pytest.fixture(scope="session", autouse=True)
def _flush_past_the_triggers():
    flush = TransactionTestCase._fixture_teardown

    def lifted(self):
        with triggers_lifted():
            flush(self)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TransactionTestCase, "_fixture_teardown", lifted)
        yield


@pytest.fixture(autouse=True)
def _fresh_rate_limits():
    cache.clear()


@pytest.fixture
def tampering(db):
    return triggers_lifted


@pytest.fixture
def office(db):
    return Office.open()


@pytest.fixture
def supervisor(office):
    return office.supervisor


@pytest.fixture
def inspector(office):
    return office.inspector


@pytest.fixture
def chemist(office):
    return office.chemist


@pytest.fixture
def mail(mail_server, settings):
    """A real SMTP server. `mail.deliver()` does what the worker would, and returns the new messages."""
    settings.HAS_MAIL_SERVER = True
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", mail_server.port

    def deliver():
        seen = len(mail_server.messages)
        deliver_due_messages()
        return mail_server.messages[seen:]

    mail_server.deliver = deliver
    return mail_server


@pytest.fixture
def story(office):
    """`story()` is about a brake cleaner with 42.4 % VOC, against a limit of 10 %."""
    return lambda specimen=products.BRAKE_CLEANER: Story(office, specimen)


@pytest.fixture
def signed_in(db):
    def sign_in(user):
        client = Client()
        client.force_login(user)
        return client

    return sign_in


@pytest.fixture
def clock():
    """Starts on Monday 2 March 2026, at 10:00 in the agency's zone."""
    with time_machine.travel(Clock.at("2026-03-02")) as traveller:
        yield Clock(traveller)


@pytest.fixture(scope="module")
def demo(django_db_setup, django_db_blocker):
    """The demo's office, built once for a module and rolled back after it."""
    with django_db_blocker.unblock():
        whole = transaction.atomic()
        whole.__enter__()
        office = build_demo()
    yield office
    with django_db_blocker.unblock():
        transaction.set_rollback(True)
        whole.__exit__(None, None, None)
