from django.urls import path

from cases.determinations import views

app_name = "determinations"
urlpatterns = [
    path("<int:case_id>/initial/", views.MakeInitial.as_view(), name="initial"),
    path("<int:case_id>/formulation/", views.Verification.as_view(), name="verification"),
    path("<int:case_id>/final/", views.ProposeFinal.as_view(), name="final"),
    path("determinations/<int:determination_id>/", views.DeterminationPage.as_view(), name="detail"),
    path("determinations/<int:determination_id>/report.pdf", views.ReportDownload.as_view(), name="report"),
    path("determinations/<int:determination_id>/return/", views.SendBack.as_view(), name="send-back"),
]
