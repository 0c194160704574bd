from django.urls import path

from cases.requests import lists, views

app_name = "requests"
urlpatterns = [
    path("requests/", lists.RequestList.as_view(), name="list"),
    path("cases/<int:case_id>/requests/", views.CaseRequests.as_view(), name="of-case"),
    path("cases/<int:case_id>/requests/new/", views.DraftRequest.as_view(), name="draft"),
    path("requests/<int:request_id>/", views.RequestPage.as_view(), name="detail"),
    path("requests/<int:request_id>/preview.pdf", views.DraftPdf.as_view(), name="preview"),
    path("requests/<int:request_id>/serve/", views.Serve.as_view(), name="serve"),
    path("requests/<int:request_id>/posting/", views.RecordPosting.as_view(), name="posting"),
    path("requests/<int:request_id>/invitation/", views.Enclosure.as_view(), name="enclosure"),
    path("requests/<int:request_id>/address/", views.CorrectAddress.as_view(), name="address"),
    path("requests/<int:request_id>/extend/", views.GrantExtension.as_view(), name="extend"),
    path("requests/<int:request_id>/refuse/", views.RefuseExtension.as_view(), name="refuse-extension"),
    path("requests/<int:request_id>/withdraw/", views.Withdraw.as_view(), name="withdraw"),
    path("requests/<int:request_id>/undo/", views.UndoEscalation.as_view(), name="undo-escalation"),
    path("letters/<int:letter_id>/", views.LetterDownload.as_view(), name="letter"),
]
