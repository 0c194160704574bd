from samples.models.custody import CustodyEntry, Hold, Seal
from samples.models.products import Product
from samples.models.samples import Sample, SampleFile, StoragePlace, is_entrusted

__all__ = ["CustodyEntry", "Hold", "Product", "Sample", "SampleFile", "Seal", "StoragePlace", "is_entrusted"]
