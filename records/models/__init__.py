from records.models.audit import AuditEvent
from records.models.bookkeeping import Counter, Heartbeat
from records.models.files import StoredFile
from records.models.outbox import Message

__all__ = ["AuditEvent", "Counter", "Heartbeat", "Message", "StoredFile"]
