from django.urls import path

from calculations import views

app_name = "calculations"
urlpatterns = [
    path("", views.Methods.as_view(), name="calculator"),
    path("<slug:method>/", views.Calculator.as_view(), name="calculate"),
]
