from django.urls import path

from cases.enforcement import lists, views

app_name = "enforcement"
urlpatterns = [
    path("cases/<int:case_id>/enforcement/", views.CaseEnforcement.as_view(), name="of-case"),
    path("cases/<int:case_id>/notice/", views.DraftNotice.as_view(), name="draft"),
    path("enforcement/", lists.NoticeList.as_view(), name="list"),
    path("enforcement/violations/", lists.ViolationList.as_view(), name="violations"),
    path("enforcement/violations/<int:violation_id>/sales/", views.Sales.as_view(), name="sales"),
    path(
        "enforcement/violations/<int:violation_id>/withdraw/",
        views.WithdrawViolation.as_view(),
        name="withdraw-violation",
    ),
    path("enforcement/payments/", lists.PaymentList.as_view(), name="payments"),
    path("enforcement/payments/<int:payment_id>/reverse/", views.ReversePayment.as_view(), name="reverse-payment"),
    path("enforcement/<int:notice_id>/", views.NoticePage.as_view(), name="notice"),
    path("enforcement/<int:notice_id>/preview.pdf", views.NoticePreview.as_view(), name="preview"),
    path("enforcement/<int:notice_id>/edit/", views.EditNotice.as_view(), name="edit"),
    path("enforcement/<int:notice_id>/worksheet/", views.FillWorksheet.as_view(), name="worksheet"),
    path("enforcement/<int:notice_id>/approve/", views.Approve.as_view(), name="approve"),
    path("enforcement/<int:notice_id>/issue/", views.Issue.as_view(), name="issue"),
    path("enforcement/<int:notice_id>/conference/", views.RecordConference.as_view(), name="conference"),
    path("enforcement/<int:notice_id>/settle/", views.Settle.as_view(), name="settle"),
    path("enforcement/<int:notice_id>/refer/", views.Refer.as_view(), name="refer"),
    path("enforcement/<int:notice_id>/withdraw/", views.WithdrawNotice.as_view(), name="withdraw"),
    path("enforcement/<int:notice_id>/payment/", views.RecordPayment.as_view(), name="payment"),
]
