from django.urls import path

from assays.views import assays, imports, quality, work_list

app_name = "assays"
urlpatterns = [
    path("", work_list.WorkList.as_view(), name="work-list"),
    path("samples/<int:sample_id>/", assays.SampleResults.as_view(), name="sample"),
    path("samples/<int:sample_id>/report.pdf", assays.LaboratoryReport.as_view(), name="report"),
    path("samples/<int:sample_id>/<slug:kind>/", assays.BenchSheet.as_view(), name="enter"),
    path("verify/", assays.Verify.as_view(), name="verify"),
    path("assays/<int:assay_id>/", assays.AssayPage.as_view(), name="detail"),
    path("assays/<int:assay_id>/correct/", assays.CorrectAssay.as_view(), name="correct"),
    path("assays/<int:assay_id>/reject/", assays.Reject.as_view(), name="reject"),
    path("assays/<int:assay_id>/raw/", assays.RawFile.as_view(), name="raw-file"),
    path("import/", imports.Upload.as_view(), name="import"),
    path("import/<int:import_id>/", imports.ImportPlan.as_view(), name="import-plan"),
    path("batches/", quality.BatchList.as_view(), name="batches"),
    path("batches/new/", quality.OpenBatch.as_view(), name="open-batch"),
    path("batches/<int:batch_id>/", quality.BatchPage.as_view(), name="batch"),
    path("controls/<int:limit_id>/", quality.ControlChart.as_view(), name="control-chart"),
    path("approvals/", quality.ApprovalList.as_view(), name="approvals"),
    path("approvals/new/", quality.FileApproval.as_view(), name="file-approval"),
    path("approvals/<int:approval_id>/", quality.ApprovalFile.as_view(), name="approval-file"),
]
