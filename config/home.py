from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from accounts.roles import CASE_STAFF, EVERYONE
from pages.views import RoleView


class Home(RoleView):
    """Each role lands on its own queue."""

    roles = EVERYONE

    def get(self, request: HttpRequest) -> HttpResponse:
        if self.user.is_manufacturer:
            return redirect("portal:home")
        if self.user.is_supervisor:
            return redirect("dashboards:dashboard")
        return redirect("dashboards:queue" if self.user.has_role(*CASE_STAFF) else "administration:index")
