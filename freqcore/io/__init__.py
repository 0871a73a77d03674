"""Files in, records out."""

from freqcore.io.dataset import AmbiguousFile, Dataset
from freqcore.io.reader import read

__all__ = ["AmbiguousFile", "Dataset", "read"]
