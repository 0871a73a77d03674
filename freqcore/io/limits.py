"""The sizes beyond which a file is refused. A century of 15-minute values is 3.5 million rows and about 100 MB."""

from freqcore.errors import FreqError

MAX_FILE_BYTES = 300_000_000
MAX_TOTAL_BYTES = 3_000_000_000  # of several files read together
MAX_UNPACKED_BYTES = 500_000_000
MAX_ROWS = 6_000_000
MAX_COLUMNS = 5_000
MAX_CELLS = 60_000_000
MAX_SPARSE_CELLS = 5_000_000  # empty ones in a sheet, once wide gaps are closed up
MAX_MEMBERS = 5_000
MAX_NESTING = 2  # an archive of archives
MAX_STATIONS = 5_000


def check_limit(count: int, limit: int, what: str) -> None:
    """Refuse a file that has more than `limit` of `what`, a plural such as "rows"."""
    if count > limit:
        raise FreqError(f"The file has more than {limit:,} {what}, which is the limit. Split it into smaller files.")


def check_stations_in_files(count: int) -> None:
    """Refuse files that hold too many stations between them."""
    if count > MAX_STATIONS:
        raise FreqError(f"The files hold more than {MAX_STATIONS:,} stations, which is the limit. Choose fewer files.")


def check_shape(rows: int, columns: int) -> None:
    """Refuse a table with too many rows, columns or cells."""
    check_limit(rows, MAX_ROWS, "rows")
    check_limit(columns, MAX_COLUMNS, "columns")
    check_limit(rows * columns, MAX_CELLS, "cells")
