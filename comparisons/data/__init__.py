"""Readers that turn a data file into a frame of numbers, text, dates and times."""

from comparisons.data.dataset import Dataset, kind_of
from comparisons.data.formats import is_readable, read_dataset

__all__ = ["Dataset", "is_readable", "kind_of", "read_dataset"]
