"""Each figure is counted again here, one case at a time."""

import io
from collections import Counter
from datetime import timedelta
from decimal import Decimal

import openpyxl
import pytest

from accounts.models import today
from cases.dashboards.figures import Figures
from cases.models import Case, DataRequest, Notice, Outcome, Payment
from cases.states import State
from pages.views import Link
from rulebook.models import RuleSet
from tests.pdfs import pdf_text

pytestmark = pytest.mark.django_db


@pytest.fixture(params=[(365, None), (130, None), (365, "ca-consumer"), (4000, "ca-aerosol-coating")], ids=str)
def figures(request, demo):
    days, code = request.param
    return Figures(demo.supervisor, today() - timedelta(days=days), today(), RuleSet.objects.filter(code=code).first())


def test_each_figure_agrees_with_a_recount(figures):
    def is_in_scope(case):
        return figures.rule_set in (None, case.sample.product.category.rule_set)

    def is_in_period(day):
        return figures.since <= day <= figures.until

    cases = [each for each in Case.objects.all() if is_in_scope(each)]
    still_open = [each for each in cases if each.state != "closed"]
    sampled = [each for each in cases if is_in_period(each.opened_on)]
    violations = [each for case in sampled for each in case.violations.all() if each.state != "withdrawn"]
    violating = {each.case for each in violations}
    requests = [each for each in DataRequest.objects.all() if each.case in still_open]
    notices = [each for each in Notice.objects.all() if any(map(is_in_scope, each.cases))]
    assessed = sum(
        each.amount for each in Outcome.objects.all() if each.notice in notices and is_in_period(each.decided_on)
    )
    collected = sum(
        each.amount
        for each in Payment.objects.all()
        if each.settlement.notice in notices and is_in_period(each.received_on)
    )
    assert {each.label: each.value for each in figures.attention() + figures.totals()} == {
        "Final determinations to approve": sum(
            each.awaits_approval for case in cases for each in case.sample.determinations.all()
        ),
        "Notices to approve": sum(each.stage == "draft" for each in notices),
        "Extensions to decide": sum(
            asked.decided_at is None for each in requests for asked in each.extensionrequests.all()
        ),
        "Requests overdue": sum(each.due_on < today() and not each.answers.exists() for each in requests),
        "Requests due within 7 days": sum(each.is_open and 0 <= (each.due_on - today()).days <= 7 for each in requests),
        "Samples": len(sampled),
        "With a violation": len(violating),
        "Excess tons of VOC": f"{sum(each.excess_tons or 0 for each in violations if each.measure != 'pwmir'):.3f}",
        "Excess tons of ozone": f"{sum(each.excess_tons or 0 for each in violations if each.measure == 'pwmir'):.3f}",
        "Penalties assessed": f"${assessed:,.2f}",
        "Penalties collected": f"${collected:,.2f}",
    }

    states, workload, months, categories, bands, stays, repeaters = figures.present_charts() + figures.period_charts()

    def shown(chart, part="value"):
        return {bar.label: getattr(bar, part) for bar in chart.bars if getattr(bar, part)}

    def band(case):
        share = case.determination.value / case.determination.limit
        return sum(share > Decimal(edge) for edge in ("0.5", "0.9", "1", "1.25", "2"))

    month = "%b %Y" if "month" in months.title else "%Y"
    assert shown(states) == Counter(each.get_state_display() for each in still_open)
    assert shown(workload) == Counter(each.assignee.name for each in still_open)
    assert shown(months) == Counter(each.opened_on.strftime(month) for each in sampled)
    assert shown(months, "part") == Counter(each.opened_on.strftime(month) for each in violating)
    by_category = Counter(each.sample.product.category for each in sampled)
    assert [bar.value for bar in categories.bars] == sorted(by_category.values(), reverse=True)[:10]
    for bar in categories.bars:
        assert bar.part == sum(f"category={each.sample.product.category_id}&" in f"{bar.url}&" for each in violating)
    in_band = Counter(band(each) for each in sampled if each.determination)
    assert [bar.value for bar in bands.bars] == [in_band[index] for index in range(6)]
    assert shown(repeaters) == {
        name: count
        for name, count in Counter(each.sample.product.company.name for each in violating).items()
        if count > 1
    }
    changes = [each for case in sampled for each in case.state_changes.all()]
    days = {state.label: [each.days for each in changes if each.left == state] for state in State}
    assert {bar.label: bar.value for bar in stays.bars} == pytest.approx(
        {label: sum(each) / len(each) for label, each in days.items() if each}
    )


def test_each_figure_agrees_with_the_list_that_it_links_to(figures, signed_in):
    client = signed_in(figures.user)
    linked = [(each.value, each.url) for each in figures.attention() + figures.totals()]
    for chart in figures.present_charts() + figures.period_charts():
        for bar in chart.bars:
            linked += [(bar.cells[-1] if "Time" in chart.title else bar.value, bar.url)]
            linked += [(int(cell.label), cell.url) for cell in bar.cells if isinstance(cell, Link)]
    for value, url in linked:
        page = client.get(url).context
        assert page["count"] == value if isinstance(value, int) else value in page["view"].total(), url


def test_the_demo_has_a_case_in_every_state_and_under_every_rule_set(demo):
    assert set(Case.objects.values_list("state", flat=True)) == set(State.values)
    assert Case.objects.values("sample__product__category__rule_set").distinct().count() == RuleSet.objects.count()


def test_the_board_report_comes_as_pdf_and_workbook(demo, signed_in):
    client, period = signed_in(demo.supervisor), {"since": today() - timedelta(days=365)}
    assert "Penalties assessed $75,000.00" in pdf_text(client.get("/dashboard/", period | {"export": "pdf"}).getvalue())
    book = openpyxl.load_workbook(io.BytesIO(client.get("/dashboard/", period | {"export": "xlsx"}).getvalue()))
    assert dict(book["Totals"].values)["Penalties collected"] == 57_000


@pytest.mark.parametrize("text", ["{case}", "{case.sample}", "seal-4104", "matteMAST", "terrazzo", "00005", "4104"])
def test_one_box_finds_a_case_by_any_of_its_names(demo, signed_in, text):
    case = Case.objects.get(sample__product__name__startswith="MatteMaster")
    text = case.number[-5:] if text == "00005" else text.format(case=case)
    assert case.number in signed_in(demo.chemist).get("/search/", {"q": text}, follow=True).text


@pytest.mark.parametrize(
    "query",
    [
        "page=0",
        "page=x",
        "page=99999999999999999999",
        "sort=password",
        "state=lost",
        "since=yesterday",
        "company=x",
        "q=%00",
        "export=doc",
    ],
)
def test_a_wrong_filter_page_or_sort_gets_a_message(demo, signed_in, query):
    page = signed_in(demo.inspector).get(f"/cases/?{query}")
    assert page.status_code == 200
    assert 'class="alert' in page.text
