from django.urls import path

from cases.bundles import views as bundles
from cases.views import case, lists

app_name = "cases"
urlpatterns = [
    path("", lists.CaseList.as_view(), name="list"),
    path("assign/", case.AssignMany.as_view(), name="assign"),
    path("<int:case_id>/", case.Overview.as_view(), name="detail"),
    path("<int:case_id>/timeline/", case.Timeline.as_view(), name="timeline"),
    path("<int:case_id>/note/", case.AddNote.as_view(), name="add-note"),
    path("<int:case_id>/document/", case.AddDocument.as_view(), name="add-document"),
    path("<int:case_id>/staff/", case.Staff.as_view(), name="staff"),
    path("<int:case_id>/retest/", case.Retest.as_view(), name="retest"),
    path("<int:case_id>/close/", case.Close.as_view(), name="close"),
    path("<int:case_id>/reopen/", case.Reopen.as_view(), name="reopen"),
    path("<int:case_id>/evidence/", bundles.Bundles.as_view(), name="bundles"),
    path("documents/<int:document_id>/", case.DocumentDownload.as_view(), name="document"),
    path("tasks/<int:task_id>/", case.FinishTask.as_view(), name="finish-task"),
    path("bundles/<int:bundle_id>/", bundles.BundlePage.as_view(), name="bundle"),
    path("bundles/<int:bundle_id>/download/", bundles.BundleDownload.as_view(), name="bundle-download"),
]
