from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.http import HttpRequest

from accounts.models import Agency
from records.outbox import queue_message


class AccountAdapter(DefaultAccountAdapter):
    """Fits django-allauth to Airdocket: accounts come by invitation, and mail goes through the outbox."""

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def format_email_subject(self, subject: str) -> str:
        return f"{Agency.current()}: {subject}"

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        mail = self.render_mail(template_prefix, email, {"agency": Agency.current(), "email": email, **context})
        queue_message(email, mail.subject, mail.body, secret=context.get("password_reset_url", ""))
