"""/healthz, for load balancers and monitors."""

from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from kombu.exceptions import OperationalError as BrokerError

from config.celery import app
from records.heartbeats import sweep_is_overdue


@login_not_required
@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """Fails only without a database: pages work without the rest, so a load balancer should keep sending."""
    try:
        database, sweep = "ok", "overdue" if sweep_is_overdue() else "ok"
    except DatabaseError:
        database, sweep = "down", "unknown"
    parts = {"database": database, "broker": "ok" if _broker_answers() else "down", "sweep": sweep}
    status = "down" if database == "down" else "ok" if set(parts.values()) == {"ok"} else "degraded"
    return JsonResponse({"status": status, **parts}, status=503 if status == "down" else 200)


def _broker_answers() -> bool:
    with app.connection_for_write() as broker:
        try:
            broker.ensure_connection(max_retries=0)
        except (BrokerError, *broker.connection_errors, *broker.channel_errors):
            return False
    return True
