from django.urls import path

from cases.intake import views

app_name = "intake"
urlpatterns = [
    path("register/", views.Register.as_view(), name="register"),
    path("trip/", views.Trip.as_view(), name="trip"),
    path("trip/preview/", views.TripPreview.as_view(), name="trip-preview"),
    path("trip/template.xlsx", views.TripTemplate.as_view(), name="template"),
]
