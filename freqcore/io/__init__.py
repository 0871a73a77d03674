"""Files in, records out."""

from freqcore.io.containers.several import read_many
from freqcore.io.dataset import AmbiguousFile, Dataset
from freqcore.io.reader import read

__all__ = ["AmbiguousFile", "Dataset", "read", "read_many"]
