"""Labels with a QR code that opens the sample."""

from collections.abc import Iterable
from pathlib import Path

import segno
from django.conf import settings
from django.urls import reverse

from records.pdf.typeset import typeset
from samples.models import Sample

STOCKS = {"sheet": "Sheet of ten 4 × 2 in labels", "printer": "Label printer, 4 × 2 in"}
_LONGEST_NAME = 60


def scan_address(sample: Sample) -> str:
    return settings.SITE_URL + reverse("scan", args=[sample.pk])


def labels_pdf(samples: Iterable[Sample], stock: str) -> bytes:
    labels = [
        {
            "code": segno.make(scan_address(sample), error="q", micro=False).svg_inline(scale=1, border=4),
            "number": sample.number,
            "lines": [
                _shortened(sample.product.name),
                _shortened(sample.product.company.name),
                f"{sample.get_kind_display()}, {sample.purchased_on}",
            ],
        }
        for sample in samples
    ]
    for label in labels:
        label["code"] = str(label["code"]).replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ', 1)
    return typeset(Path(__file__).with_name("labels.typ"), {"labels": labels, "on_sheet": stock == "sheet"})


def _shortened(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"
