"""`read`: checks the overrides and hands the file on."""

from collections.abc import Iterable, Sequence
from typing import Any, get_args

from freqcore.errors import FreqError
from freqcore.io import limits
from freqcore.io.containers.several import joined, naming_the_file
from freqcore.io.containers.source import Source, load
from freqcore.io.dataset import Dataset, Options
from freqcore.io.duration_tables import BY_DURATION
from freqcore.io.files import read_file
from freqcore.io.record import Kind


def read(
    source: Source,
    *,
    name: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    header_row: int | None = None,
    sheet: str | None = None,
    date_column: str | None = None,
    value_column: str | None = None,
    station_column: str | None = None,
    missing: str | float | Iterable[str | float] | None = None,
    unit: str | None = None,
    kind: Kind | None = None,
    by_duration: str | None = None,
) -> Dataset:
    """Read a file into records, one for each station or column of values.

    The file may be an agency's download or a general table, as text, as a workbook or packed by zip, gzip or tar.
    Every keyword that is left as None is worked out from the content, and `Dataset.layout` shows the outcome.
    docs/formats.md gives the formats and the rules.

    Parameters
    ----------
    source : str, path, bytes or binary file
        The file's path, its content, or the file opened in binary mode.
    name : str, optional
        The file's name, where `source` has none. A lone column without a heading is named for it.
    encoding : str, optional
        The encoding of a text, such as "utf-8" or "cp1252".
    separator : str, optional
        The character between cells: " " for runs of spaces, or "" for a single column.
    decimal : {".", ","}, optional
        The decimal mark.
    date_order : {"dmy", "mdy"}, optional
        Whether the day or the month comes first in a date such as 01/02/1990.
    header_row : int, optional
        The line that holds the headings, counted from 1, or 0 if there are none.
    sheet : str, optional
        The one sheet of a workbook to read. By default, every visible sheet that holds numbers is read.
    date_column : str, optional
        The heading of the dates or years, or "" to read the values as undated.
    value_column : str, optional
        The heading of the values. By default, each column that looks like a measurement gives a record.
    station_column : str, optional
        The heading of the stations' names, or "" if all rows belong to one station.
    missing : str, float or iterable of them, optional
        Codes that stand for no value, besides the usual ones such as -999. "none" keeps a repeated negative number
        that would otherwise be taken for such a code.
    unit : str, optional
        The unit of the values, in place of any that the file states. The values are not converted.
    kind : {"annual", "events", "continuous", "undated"}, optional
        The kind of the records; see `Record`.
    by_duration : {"depths", "intensities", "none"}, optional
        What a table with a column for each duration holds, or "none" if its headings are not durations.

    Returns
    -------
    Dataset
        The records by name, the likeliest first. Its notes, and those of each record, say what was left out.

    Raises
    ------
    AmbiguousFile
        If the file can be read in two ways. The error names the keyword that settles it.
    FreqError
        If the file cannot be read, or a keyword has a value that is not allowed.

    Examples
    --------
    >>> record = read(b"Year;Peak (m3/s)\\n1990;12,5\\n1991;8,25")["Peak (m3/s)"]
    >>> record.values.to_dict()
    {1990: 12.5, 1991: 8.25}
    >>> record.unit, record.kind
    ('m3/s', 'annual')
    """
    codes = [missing] if isinstance(missing, str | int | float) else missing
    options = Options(
        encoding=encoding,
        separator=separator,
        decimal=decimal,
        date_order=date_order,
        header_row=header_row,
        sheet=sheet,
        date_column=date_column,
        value_column=value_column,
        station_column=station_column,
        missing=None if codes is None else tuple(str(code).strip() for code in codes),
        unit=unit,
        kind=kind,
        by_duration=by_duration,
    )
    _check(options)
    return read_file(load(source, name), options)


def read_many(files: Sequence[tuple[str, bytes]], **overrides: Any) -> Dataset:
    """Read (name, content) pairs with the same overrides. One file reads as in `read`.

    >>> list(read_many([("avon.csv", b"Year,Q\\n1990,5"), ("wye.csv", b"Year,Q\\n1990,7")]))
    ['avon', 'wye']
    """
    if not files:
        raise FreqError("No file was given. Choose at least one.")
    if len(files) == 1:
        name, content = files[0]
        return read(content, name=name, **overrides)
    limits.check_stations_in_files(len(files))
    if sum(len(content) for _, content in files) > limits.MAX_TOTAL_BYTES:
        raise FreqError(f"The files hold over {limits.MAX_TOTAL_BYTES / 1e9:g} GB, which is the limit. Choose fewer.")

    def named(name: str, content: bytes) -> tuple[str, Dataset]:
        with naming_the_file(name):
            return name, read(content, name=name, **overrides)

    return joined(named(*file) for file in files)


def _check(options: Options) -> None:
    choices = {"decimal": (".", ","), "date_order": ("dmy", "mdy"), "kind": get_args(Kind), "by_duration": BY_DURATION}
    for option, allowed in choices.items():
        if (given := getattr(options, option)) not in (None, *allowed):
            raise FreqError(f"{option} cannot be {given!r}. Choose one of {', '.join(map(repr, allowed))}.")
    for option in ("encoding", "separator", "sheet", "date_column", "value_column", "station_column", "unit"):
        if not isinstance(given := getattr(options, option), str | None):
            raise FreqError(f"{option} cannot be {given!r}. Give it as text.")
    separator, row = options.separator, options.header_row
    if separator and (len(separator) > 1 or separator in '"\r\n\0' or not separator.isascii()):
        raise FreqError(f'separator cannot be {separator!r}. Give one character, " " for spaces or "" for one column.')
    if row is not None and (not isinstance(row, int) or row < 0):
        raise FreqError(f"header_row cannot be {row!r}. Give a line number from 1, or 0 for no header.")
