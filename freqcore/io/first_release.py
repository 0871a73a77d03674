"""The names and the order that the first release gave to records, kept so that its saved analyses still open.

A saved analysis holds the user's file and the name of the chosen record, or no name if that was the first record.
Today's reader gives some records better names and puts some in another order. So each stage of reading asks this
module for the *former names* of its records, and `Dataset` looks among them for any name that it does not know.

Former names are a mapping from an old name to today's. The key `FIRST` gives the record that used to come first.
"""

from collections.abc import Mapping

from freqcore.io.dataset import FIRST, Dataset, Reading, former_first
from freqcore.io.record import Record
from freqcore.io.tables.headings import FOREIGN_SPAN, role_of, words_of
from freqcore.io.tables.spellings import fold

_UNKNOWN_WORDS = fold(
    "nederbordsmangd nederbord nedbor neerslag precipitacion precipitacao vattenforing vannforing 雨量 降水量 降雨量 "
    "παροχη βροχη 유량 강수량 vattenstand vannstand waterstand 水位 수위"
).split()


def former_role(heading: str) -> str:
    """The role that the first release gave to a heading. It knew fewer words than `VOCABULARY` has today."""
    if any(word in _UNKNOWN_WORDS for word in words_of(heading)):
        heading = " ".join(word for word in fold(heading).split() if word not in _UNKNOWN_WORDS)
    if FOREIGN_SPAN.search(heading) and role_of(" ".join(words_of(heading))) == "day":  # as "1giorno" was
        return "day"
    return role_of(heading)


def names_in_table(built: list[Record], records: list[Record], came_first: str) -> dict[str, str]:
    """The former names of the records of one table.

    `built` are the records as their headings and stations name them, and `records` the same as they are handed on.
    `came_first` is the name or the heading of the one that used to lead. A station number used to keep the ".0" that
    a spreadsheet adds, and a lone record used to go by its heading.
    """
    former = {f"{record.name}.0": record.name for record in records if record.name.isdecimal()}
    if any(record.name == came_first for record in built):
        former[FIRST] = came_first
    if len(records) == 1:
        before, name = built[0], records[0].name
        former |= dict.fromkeys({before.name, before.variable} - {name}, name)
        if before.variable == came_first:
            former[FIRST] = name
    return former


def names_side_by_side(readings: list[Reading], best: Reading) -> dict[str, str]:
    """The former names of tables that stand side by side. Only the `best` table says which record came first."""
    former = {old: new for reading in readings for old, new in reading.former_names.items() if old != FIRST}
    return former | dict(best.former_names)


def names_of_numbered_series(numbered: dict[str, str], came_first: str) -> dict[str, str]:
    """The former names in an agency's file, given the new name of each series that now carries its number."""
    return numbered | {FIRST: numbered[came_first]} if came_first in numbered else numbered


def names_without_headings(reading: Reading, name: str, stem: str) -> dict[str, str]:
    """The former names of the lone record, now called `name`, of a text without headings.

    Such a record was always named for its file, whose name without the extension is `stem`.
    """
    if reading.records[0].name.startswith("Column "):
        return {reading.records[0].name: name}
    return {**reading.former_names, stem: name} if reading.former_names else {}


def names_in_workbook(readings: Mapping[str, Reading], names: dict[tuple[str, str], str], best: str) -> dict[str, str]:
    """The former names in a workbook, where a record may have gone by its sheet, or by "sheet: name".

    `readings` are by sheet, and `best` is the sheet of the first record. `names` gives today's name of each record by
    its sheet and its name within that sheet.
    """
    former: dict[str, str] = {}
    for (sheet, own), name in names.items():
        reading = readings[sheet]
        olds = [old for old, new in reading.former_names.items() if new == own and (old != FIRST or sheet == best)]
        former |= dict.fromkeys([*olds, *(f"{sheet}: {old}" for old in (own, *olds))], name)
        if olds and len(reading.records) == 1:
            former[sheet] = name
    return former


def names_in_files(files: list[tuple[str, Dataset]], names: dict[Record, str]) -> dict[str, str]:
    """The former names in several files, where a record may have gone by its file, or by "file: name".

    `files` pairs each file's name, without the extension, with its records. `names` gives today's name of each record.
    Where two files claim one former name, the earlier has it. A record that is now alone in its file may have been one
    of several, since columns of codes used to count as records.
    """
    former: dict[str, str] = {}
    for stem, data in reversed(files):
        olds = [old for old in data._former_names if old != FIRST]
        for old in olds:
            former[old] = former[f"{stem}: {old}"] = names[data[old]]
        if len(data) == 1:
            (record,) = data.values()
            former[f"{stem}: {record.name}"] = names[record]
            if olds:
                former[stem] = names[record]
    _, first_file = files[0]
    if came_first := former_first(first_file):
        former[FIRST] = names[first_file[came_first]]
    return former
