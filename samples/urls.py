from django.urls import path

from samples.views import lists, moves, sample

app_name = "samples"
urlpatterns = [
    path("", lists.SampleList.as_view(), name="list"),
    path("whereabouts/", lists.Whereabouts.as_view(), name="whereabouts"),
    path("release/", moves.Release.as_view(), name="release"),
    path("accept/", moves.Accept.as_view(), name="accept"),
    path("recall/", moves.Recall.as_view(), name="recall"),
    path("store/", moves.Store.as_view(), name="store"),
    path("retrieve/", moves.Retrieve.as_view(), name="retrieve"),
    path("dispose/", moves.Dispose.as_view(), name="dispose"),
    path("labels/", moves.Labels.as_view(), name="labels"),
    path("<int:sample_id>/", sample.SamplePage.as_view(), name="detail"),
    path("<int:sample_id>/custody.pdf", sample.CustodyReport.as_view(), name="custody-report"),
    path("<int:sample_id>/child/", sample.AddChild.as_view(), name="add-child"),
    path("<int:sample_id>/mix/", sample.CorrectMix.as_view(), name="correct-mix"),
    path("<int:sample_id>/attach/", sample.Attach.as_view(), name="attach"),
    path("<int:sample_id>/purchase/", sample.CorrectPurchase.as_view(), name="correct-purchase"),
    path("<int:sample_id>/product/", sample.CorrectProduct.as_view(), name="correct-product"),
    path("<int:sample_id>/hold/", sample.PlaceHold.as_view(), name="hold"),
    path("holds/<int:hold_id>/lift/", sample.LiftHold.as_view(), name="lift-hold"),
    path("custody/<int:entry_id>/correct/", sample.CorrectEntry.as_view(), name="correct-entry"),
    path("files/<int:sample_file_id>/", sample.SampleFileDownload.as_view(), name="file"),
]
