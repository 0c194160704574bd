"""Who may read the outbox, and sending a failed message again."""

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from accounts.models import User
from accounts.roles import ENFORCERS
from cases.casework import drop_tasks
from cases.models import DataRequest
from records.audit import record
from records.models import Message
from records.outbox import queue_message
from records.transactions import action


def messages_visible_to(user: User) -> QuerySet[Message]:
    """An administrator sees invitations and password resets, but no mail about a case."""
    if user.has_role(*ENFORCERS):
        return Message.objects.all()
    return Message.objects.filter(docket=None).exclude(secret="") if user.is_administrator else Message.objects.none()


@action
def send_again(actor: User, message: Message, *, recipient: str) -> Message:
    message.refresh_from_db()
    if not messages_visible_to(actor).contains(message) or message.state != Message.State.FAILED:
        raise ValidationError("Only a message that could not be delivered can be sent again.")
    serves = DataRequest.objects.open().filter(mail=message, is_known_served=False).first()
    if (message.secret or serves) and recipient.lower() != message.recipient:
        raise ValidationError({"recipient": "This message is for one address. Correct the request, or invite anew."})
    copied = {name: getattr(message, name) for name in ("topic", "docket", "secret", "attachment", "expires_at")}
    again = queue_message(recipient, message.subject, message.body, **copied)
    if serves:
        serves.mail = again
        serves.save()
        drop_tasks(f"{serves.topic} service")
    drop_tasks(f"message-{message.pk} ")
    record(actor, "message.resent", message, f"Sent “{message.subject}” again, to {recipient}.")
    return again
