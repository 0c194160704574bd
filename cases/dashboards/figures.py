"""The supervisor's figures. Each is counted when it is asked for, and links to the list that it counts."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Avg, Count, QuerySet, Sum
from django.urls import reverse

from accounts.models import Company, User
from cases.enforcement.lists import notices_under
from cases.models import Case, DataRequest, Notice, Outcome, Payment, StateChange, Violation
from cases.requests.lists import SHOW as REQUESTS
from cases.states import State
from cases.views.lists import BANDS
from pages.charts import Bar, BarChart
from pages.templatetags.figures import dollars
from pages.views import Link
from rulebook.models import Category, RuleSet

_TOP = 10
_MOST_MONTHS = 24


class Stat(NamedTuple):
    label: str
    value: object
    url: str
    is_urgent: bool = False


@dataclass
class Figures:
    """The period selects cases by the day that they opened, and money by the day that it was agreed or paid."""

    user: User
    since: date
    until: date
    rule_set: RuleSet | None = None

    def attention(self) -> list[Stat]:
        """As of now, whatever the period."""
        requests = self._under(DataRequest.objects.visible_to(self.user), "case__")
        drafts = Notice.objects.visible_to(self.user).filter(issued_on=None, approved_by=None, outcome=None)
        if self.rule_set:
            drafts = drafts.filter(pk__in=notices_under(self.rule_set))

        def of_requests(label: str, code: str) -> Stat:
            count = requests.filter(REQUESTS[code][1]()).count()
            return Stat(label, count, self._url("requests:list", show=code), code == "overdue" and count > 0)

        finals = sum(count for (_, _, has_proposal), count in self._open_cases.items() if has_proposal)
        return [
            Stat("Final determinations to approve", finals, self._url("cases:list", show="approval")),
            Stat("Notices to approve", drafts.count(), self._url("enforcement:list", stage="draft")),
            of_requests("Extensions to decide", "extension"),
            of_requests("Requests overdue", "overdue"),
            of_requests("Requests due within 7 days", "soon"),
        ]

    def totals(self) -> list[Stat]:
        def tons(of_ozone: bool) -> str:
            return f"{sum(row[3] or 0 for row in self._violations if (row[2] == 'pwmir') == of_ozone):,.3f}"

        period = (self.since, self.until)
        assessed = Outcome.objects.visible_to(self.user).filter(decided_on__range=period)
        collected = Payment.objects.visible_to(self.user).filter(received_on__range=period)
        if self.rule_set:
            assessed = assessed.filter(notice__in=notices_under(self.rule_set))
            collected = collected.filter(settlement__notice__in=notices_under(self.rule_set))
        return [
            Stat("Samples", sum(self._cases_by_day.values()), self._period_url("cases:list")),
            Stat("With a violation", len(self._violating), self._period_url("cases:list", show="violation")),
            Stat("Excess tons of VOC", tons(False), self._period_url("enforcement:violations", tons="voc")),
            Stat("Excess tons of ozone", tons(True), self._period_url("enforcement:violations", tons="ozone")),
            Stat(
                "Penalties assessed", dollars(_total(assessed)), self._period_url("enforcement:list", stage="settled")
            ),
            Stat("Penalties collected", dollars(_total(collected)), self._period_url("enforcement:payments")),
        ]

    def present_charts(self) -> list[BarChart]:
        states, people = Counter[str](), Counter[int]()
        for (state, assignee, _), count in self._open_cases.items():
            states[state] += count
            people[assignee] += count
        names = dict(User.objects.filter(pk__in=people).values_list("pk", "name"))
        by_state = [
            Bar(each.label, states[each], [states[each]], self._url("cases:list", state=each))
            for each in State
            if each != State.CLOSED
        ]
        workload = [
            Bar(names[pk], count, [count], self._url("cases:list", show="open", assignee=pk))
            for pk, count in people.most_common()
        ]
        return [
            BarChart("Open cases by state", ["State", "Cases"], by_state),
            BarChart("Workload", ["Assignee", "Open cases"], workload),
        ]

    def period_charts(self) -> list[BarChart]:
        return [
            self._by_month(),
            self._by_category(),
            self._against_limits(),
            self._time_in_states(),
            self._repeat_violators(),
        ]

    def _by_month(self) -> BarChart:
        """By year instead, for a long period."""
        by_year = (self.until - self.since).days > 31 * _MOST_MONTHS

        def start_of(day: date) -> date:
            return day.replace(month=1 if by_year else day.month, day=1)

        samples = Counter[date]()
        for day, count in self._cases_by_day.items():
            samples[start_of(day)] += count
        violating = Counter(start_of(opened_on) for opened_on, _, _ in self._violating.values())
        bars = []
        for start in sorted(samples):
            end = start_of(start + timedelta(days=366 if by_year else 31)) - timedelta(days=1)
            within = {"since": max(start, self.since), "until": min(end, self.until)}
            bars.append(
                self._rate(f"{start:%Y}" if by_year else f"{start:%b %Y}", samples[start], violating[start], **within)
            )
        unit = "year" if by_year else "month"
        return BarChart(
            f"Samples and violations by {unit}", [unit.capitalize(), "Samples", "With a violation", "Rate"], bars
        )

    def _by_category(self) -> BarChart:
        counts = self._period_cases.values_list("product__category").annotate(count=Count("*"))
        samples = Counter(dict(counts.order_by("product__category")))
        violating = Counter(category for _, category, _ in self._violating.values())
        top = samples.most_common(_TOP)
        rows = Category.objects.filter(pk__in=dict(top)).values_list("pk", "name", "rule_set__name")
        uses = Counter(name for _, name, _ in rows)
        names = {pk: f"{name} ({rule_set})" if uses[name] > 1 else name for pk, name, rule_set in rows}
        bars = [self._rate(names[pk], count, violating[pk], category=pk) for pk, count in top]
        note = f"The {_TOP} most sampled." * (len(samples) > _TOP)
        return BarChart(
            "Samples and violations by category", ["Category", "Samples", "With a violation", "Rate"], bars, note
        )

    def _against_limits(self) -> BarChart:
        percents = dict(self._period_cases.values_list("percent_of_limit").annotate(count=Count("*")))
        percents.pop(None, None)
        bars = []
        for code, (label, low, high) in BANDS.items():
            count = sum(cases for percent, cases in percents.items() if low <= percent <= high)
            bars.append(Bar(label, count, [count], self._period_url("cases:list", show=code), count * (low > 100)))
        return BarChart("How far results lie from their limits", ["Result", "Cases"], bars if percents else [])

    def _time_in_states(self) -> BarChart:
        changes = StateChange.objects.filter(case_opened_on__range=(self.since, self.until))
        changes = changes.filter(case__in=self._period_cases) if self.rule_set else changes
        rows = {
            left: rest
            for left, *rest in changes.values_list("left").annotate(Avg("days"), Count("case", distinct=True))
        }
        bars = [
            Bar(
                state.label,
                rows[state][0],
                [f"{rows[state][0]:.1f}", rows[state][1]],
                self._period_url("cases:list", show=f"left-{state}"),
            )
            for state in State
            if state in rows and state != State.CLOSED
        ]
        return BarChart(
            "Time spent in each state", ["State", "Mean days", "Cases"], bars, "Of the stays that have ended."
        )

    def _repeat_violators(self) -> BarChart:
        counts = Counter(company for _, _, company in self._violating.values())
        top = [(pk, count) for pk, count in counts.most_common(_TOP) if count > 1]
        names = dict(Company.objects.filter(pk__in=dict(top)).values_list("pk", "name"))
        bars = [
            Bar(names[pk], count, [count], self._period_url("cases:list", show="violation", company=pk), count)
            for pk, count in top
        ]
        return BarChart("Repeat violators", ["Company", "Cases with a violation"], bars)

    def _rate(self, label: str, samples: int, violating: int, **query: Any) -> Bar:
        cells = [
            samples,
            Link(str(violating), self._period_url("cases:list", show="violation", **query)),
            f"{100 * violating / samples:.0f} %",
        ]
        return Bar(label, samples, cells, self._period_url("cases:list", **query), violating)

    @cached_property
    def _open_cases(self) -> dict[tuple[str, int, bool], int]:
        counts: dict[tuple[str, int, bool], int] = defaultdict(int)
        cases = self._under(Case.objects.visible_to(self.user).open()).values_list("state", "assignee")
        for state, assignee, count, proposals in cases.annotate(Count("pk"), Count("proposal")):
            counts[state, assignee, True] += proposals
            counts[state, assignee, False] += count - proposals
        return counts

    @property
    def _period_cases(self) -> QuerySet:
        return self._under(Case.objects.visible_to(self.user).filter(opened_on__range=(self.since, self.until)))

    @cached_property
    def _cases_by_day(self) -> dict[date, int]:
        return dict(self._period_cases.values_list("opened_on").annotate(count=Count("*")))

    @cached_property
    def _violations(self) -> list[tuple[Any, ...]]:
        rows = (
            Violation.objects.visible_to(self.user).standing().filter(case__opened_on__range=(self.since, self.until))
        )
        product = "case__product"
        columns = ("case", "case__opened_on", "measure", "excess_tons", f"{product}__category", f"{product}__company")
        return list(self._under(rows, "case__").order_by().values_list(*columns))

    @cached_property
    def _violating(self) -> dict[int, tuple[date, int, int]]:
        """Each case with a violation: when it opened, its category and its company."""
        return {row[0]: (row[1], row[4], row[5]) for row in self._violations}

    def _under(self, rows: QuerySet, path_to_case: str = "") -> QuerySet:
        return rows.filter(**{f"{path_to_case}product__category__rule_set": self.rule_set}) if self.rule_set else rows

    def _url(self, name: str, **query: Any) -> str:
        return reverse(name, query=query | ({"rule_set": self.rule_set.pk} if self.rule_set else {}))

    def _period_url(self, name: str, **query: Any) -> str:
        return self._url(name, **{"since": self.since, "until": self.until} | query)


def _total(rows: QuerySet) -> Decimal:
    return rows.aggregate(total=Sum("amount"))["total"] or Decimal(0)
