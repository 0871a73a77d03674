"""Files in, records out."""

from freqcore.io.containers.source import load
from freqcore.io.dataset import (
    AmbiguousFile,
    Dataset,
    Layout,
    Options,
    former_first,
    likeliest_record,
    same_station,
    value_column_of,
)
from freqcore.io.limits import MAX_FILE_BYTES, MAX_STATIONS, MAX_TOTAL_BYTES
from freqcore.io.preview import Preview, preview
from freqcore.io.reader import read, read_many
from freqcore.io.record import index_labels
from freqcore.io.specification import is_specification, read_specification
from freqcore.io.tables.headings import role_of

__all__ = [
    "MAX_FILE_BYTES",
    "MAX_STATIONS",
    "MAX_TOTAL_BYTES",
    "AmbiguousFile",
    "Dataset",
    "Layout",
    "Options",
    "Preview",
    "former_first",
    "index_labels",
    "is_specification",
    "likeliest_record",
    "load",
    "preview",
    "read",
    "read_many",
    "read_specification",
    "role_of",
    "same_station",
    "value_column_of",
]
