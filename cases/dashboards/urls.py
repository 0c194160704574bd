from django.urls import path

from cases.dashboards import views

app_name = "dashboards"
urlpatterns = [
    path("work/", views.Queue.as_view(), name="queue"),
    path("dashboard/", views.Dashboard.as_view(), name="dashboard"),
    path("search/", views.Search.as_view(), name="search"),
]
