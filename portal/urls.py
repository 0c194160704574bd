from django.urls import path

from portal.views import formulation, requests

app_name = "portal"
urlpatterns = [
    path("", requests.Home.as_view(), name="home"),
    path("letters/", requests.Letters.as_view(), name="letters"),
    path("colleagues/", requests.Colleagues.as_view(), name="colleagues"),
    path("check/", formulation.Check.as_view(), name="check"),
    path("template.xlsx", formulation.Template.as_view(), name="template"),
    path("requests/<int:request_id>/", requests.RequestPage.as_view(), name="request"),
    path("requests/<int:request_id>/upload/", formulation.Upload.as_view(), name="upload"),
    path("requests/<int:request_id>/table/", formulation.Table.as_view(), name="table"),
    path("requests/<int:request_id>/review/", formulation.Review.as_view(), name="review"),
    path("requests/<int:request_id>/answer/", requests.AnswerPage.as_view(), name="answer"),
    path("requests/<int:request_id>/extension/", requests.AskForExtension.as_view(), name="extension"),
    path("requests/<int:request_id>/write/", requests.Write.as_view(), name="write"),
    path("formulations/<int:submission_id>/", requests.SubmissionDownload.as_view(), name="copy-of-record"),
    path(
        "formulations/<int:submission_id>/<int:file_id>/", requests.SubmissionDownload.as_view(), name="submission-file"
    ),
    path("answers/<int:answer_id>/<int:file_id>/", requests.AnswerDownload.as_view(), name="answer-file"),
]
