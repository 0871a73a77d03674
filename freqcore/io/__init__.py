"""Files in, records out."""

from freqcore.io.dataset import AmbiguousFile, Dataset
from freqcore.io.reader import read
from freqcore.io.several import read_many

__all__ = ["AmbiguousFile", "Dataset", "read", "read_many"]
