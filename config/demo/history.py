"""Twenty years of history for benchmarks: copies of the demo's cases, written in bulk into one audit chain."""

import random
from collections import defaultdict
from datetime import timedelta
from typing import Any

from django.core.management.color import no_style
from django.db import connection
from django.db.models import Max

from accounts.models import Company, today
from accounts.models.companies import comparable_name
from cases.models import Case
from config.demo.patterns import MODELS, Copy, Pattern
from records.audit import chain_head
from records.canonical import sha256_of
from records.models import AuditEvent, Counter
from records.models.audit import hashed_text
from samples.models import Product

_DAYS = 20 * 365
_ONE_OPEN_IN = 100
_SAMPLES_A_COMPANY, _SAMPLES_A_PRODUCT = 50, 4
_BATCH = 500
_SYLLABLES = ["al", "bor", "cal", "dun", "el", "fen", "gal", "hol", "ir", "jas", "kel", "lum", "mar", "nor", "os"]


def add_history(samples: int) -> None:
    """One case in a hundred is open. A copy shares its pattern's results and stored files."""
    chance = random.Random(310)
    patterns = [Pattern(case) for case in Case.objects.order_by("pk")]
    closed = [each for each in patterns if each.case.is_closed]
    still_open = [each for each in patterns if not each.case.is_closed]
    writer, day = _Writer(chance, samples), today()
    count = samples - samples // _ONE_OPEN_IN
    youngest = max(each.case.opened_on for each in closed)
    for index in range(count):
        opened_on = youngest - timedelta(days=(_DAYS - (day - youngest).days) * (count - 1 - index) // count)
        # By whole weeks, so that working days stay working days.
        shifts = {each: (each.case.opened_on - opened_on).days // 7 * 7 for each in closed}
        pattern = chance.choice([each for each, days in shifts.items() if 0 <= days <= each.most_days])
        writer.add(pattern, shifts[pattern])
    for index in range(samples - count):
        writer.add(still_open[index % len(still_open)], 0)
    writer.finish()


class _Writer:
    def __init__(self, chance: random.Random, samples: int) -> None:
        self.chance = chance
        self.next_ids = {
            model: (model.objects.aggregate(last=Max("pk"))["last"] or 0) + 1 for model in (*MODELS, Product)
        }
        self.counters = defaultdict(int, Counter.objects.values_list("series", "last"))
        self.head = chain_head()
        self.pending: dict[Any, list[list[Any]]] = {model: [] for model in (*MODELS, AuditEvent)}
        self.new_products: list[Product] = []
        self.products: dict[Pattern, list[Product]] = defaultdict(list)
        names = [f"{self._brand()} Products {number}" for number in range(1, samples // _SAMPLES_A_COMPANY + 2)]
        self.companies = Company.objects.bulk_create(
            Company(name=name, comparable_name=comparable_name(name)) for name in names
        )

    def add(self, pattern: Pattern, days: int) -> None:
        product = self._product(pattern)
        words = dict(zip(pattern.names, (product.name, product.company.name), strict=True))
        year = (pattern.case.opened_on - timedelta(days=days)).year
        for number in pattern.numbers:
            series = f"{number.partition('-')[0]}-{year}"
            self.counters[series] += 1
            words[number] = f"{series}-{self.counters[series]:05}"
        copy = Copy(days, words, dict(self.next_ids), product.pk, product.company_id)
        for model, values in pattern.copy_rows(copy):
            self.pending[model].append(values)
            self.next_ids[model] += 1
        for event in pattern.copy_events(copy):
            event["sequence"], event["previous_hash"] = self.head[0] + 1, self.head[1]
            event["hash"] = sha256_of(hashed_text(event))
            self.head = event["sequence"], event["hash"]
            event["at"] = connection.ops.adapt_datetimefield_value(event["at"])
            self.pending[AuditEvent].append(list(event.values()))
        if len(self.pending[Case]) >= _BATCH:
            self._flush()

    def finish(self) -> None:
        self._flush()
        for series, last in self.counters.items():
            Counter.objects.update_or_create(series=series, defaults={"last": last})
        with connection.cursor() as cursor:
            for statement in connection.ops.sequence_reset_sql(no_style(), [*MODELS, Product]):
                cursor.execute(statement)
            if connection.vendor == "postgresql":
                cursor.execute("ANALYZE")  # As its autovacuum would have, over twenty years.

    def _brand(self) -> str:
        return "".join(self.chance.choices(_SYLLABLES, k=3)).capitalize()

    def _product(self, pattern: Pattern) -> Product:
        known = self.products[pattern]
        if known and self.chance.randrange(_SAMPLES_A_PRODUCT):
            return self.chance.choice(known[-200:])
        model, pk = pattern.case.sample.product, self.next_ids[Product]
        name = f"{self._brand()} {model.name.partition(' ')[2]}"
        product = Product(
            pk=pk,
            name=name,
            upc=f"0{pk:011}",
            company=self.chance.choice(self.companies),
            category=model.category,
            form=model.form,
        )
        product.clean()
        self.next_ids[Product] += 1
        known.append(product)
        self.new_products.append(product)
        return product

    def _flush(self) -> None:
        Product.objects.bulk_create(self.new_products)
        self.new_products.clear()
        quote = connection.ops.quote_name
        with connection.cursor() as cursor:
            for model, rows in self.pending.items():
                columns = [quote(field.column) for field in model._meta.concrete_fields]
                table = f"{quote(model._meta.db_table)} ({', '.join(columns)})"
                if connection.vendor == "postgresql":
                    with cursor.copy(f"COPY {table} FROM STDIN") as stream:
                        for row in rows:
                            stream.write_row(row)
                else:
                    cursor.executemany(f"INSERT INTO {table} VALUES ({', '.join(['%s'] * len(columns))})", rows)
                rows.clear()
