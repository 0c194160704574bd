from typing import Any

from api import inputs, records
from api.views.base import Records, step
from assays.models import Assay
from assays.recording import Run, record_assay, verify_assays
from methods.refusal import Refusal
from samples.custody import Receipt, accept_samples, release_samples
from samples.models import Sample


class Samples(Records):
    """Samples, and where each is."""

    queryset = Sample.objects.select_related(
        "product__company", "product__category__rule_set", "holder", "receiver", "place"
    )
    serializer_class = records.SampleSerializer
    filterset_fields = ["number", "in_testing"]

    @step(inputs.Release, records.SampleSerializer)
    def release(self, sample: Sample, seal_number: str = "", **values: Any) -> Sample:
        """The holder releases the sample. It is in transit until the receiver accepts it."""
        release_samples(self.user, [sample], seal_numbers={sample.pk: seal_number}, **values)
        return sample

    @step(inputs.Acceptance, records.SampleSerializer)
    def accept(self, sample: Sample, **values: Any) -> Sample:
        """The receiver accepts the sample, and records its seal and condition."""
        accept_samples(self.user, {sample: Receipt(**values)})
        return sample

    @step(inputs.NewAssay, records.AssaySerializer, 201)
    def assays(self, sample: Sample, kind: str, readings: object, **run: Any) -> Assay:
        """A chemist who has held the sample enters a result."""
        try:
            return record_assay(self.user, sample, kind, readings, Run(**run))
        except Refusal as refusal:
            raise refusal.under("readings") from None


class Assays(Records):
    """Results. None can be changed or removed."""

    queryset = Assay.objects.all().in_full()
    serializer_class = records.AssaySerializer
    filterset_fields = ["sample__number", "kind"]

    @step(inputs.Reason, records.AssaySerializer)
    def verify(self, assay: Assay, **values: Any) -> Assay:
        """A second person verifies the result. A failed batch check needs a reason."""
        verify_assays(self.user, [assay], **values)
        return self.get_object()
