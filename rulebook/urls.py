from django.urls import path

from rulebook.views import browse, change

app_name = "rulebook"
urlpatterns = [
    path("", browse.Index.as_view(), name="index"),
    path("export/", change.Export.as_view(), name="export"),
    path("import/", change.Import.as_view(), name="import"),
    path("import/<int:upload_id>/", change.ImportPreview.as_view(), name="import-preview"),
    path("<slug:table>/", browse.RowList.as_view(), name="table"),
    path("<slug:table>/new/", change.Add.as_view(), name="add"),
    path("<slug:table>/<int:row_id>/", browse.RowPage.as_view(), name="row"),
    path("<slug:table>/<int:row_id>/confirm/", change.Confirm.as_view(), name="confirm"),
    path("<slug:table>/<int:row_id>/unconfirm/", change.Unconfirm.as_view(), name="unconfirm"),
    path("<slug:table>/<int:row_id>/correct/", change.Correct.as_view(), name="correct"),
    path("<slug:table>/<int:row_id>/supersede/", change.Supersede.as_view(), name="supersede"),
    path("<slug:table>/<int:row_id>/remove/", change.Remove.as_view(), name="remove"),
]
