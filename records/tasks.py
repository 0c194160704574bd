from celery import shared_task

from records.delivery import deliver_due_messages


@shared_task
def deliver_outbox() -> None:
    deliver_due_messages()
