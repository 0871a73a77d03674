"""A PeakFQ specification file, written into the settings of the stations that it names."""

from freqcore import FreqError
from freqcore.io.specification import read_specification
from freqcore.series.history import specified
from freqcore.series.recipe import Recipe
from freqcore.series.sampling import sample_of
from freqcore.wording import listed
from freqlab.state.changes import change
from freqlab.state.document import Document
from freqlab.state.opening import AS_IN_BULLETIN
from freqlab.state.record_settings import settings_for

_ROWS = ("floods", "thresholds")


def with_specification(document: Document, content: bytes) -> tuple[Document, list[str]]:
    """The document with the file's choices, and what the user must be told."""
    found, data = read_specification(content), document.source.dataset
    blocks = {name: block for name, record in data.items() if len(record.values) and (block := found.block_of(name))}
    if not blocks:
        raise FreqError(f"It specifies {listed(found.stations)}, which the data lack. Upload it with its peak file.")
    replaced = []
    for name, block in blocks.items():
        told = settings_for(specified(block, data[name], sample_of(data[name], Recipe()), Recipe()))
        told = {setting: value for setting, value in told.items() if value is not None or setting not in _ROWS}
        place = document.place_of(data[name])
        before = document.settings_at(place)
        try:
            document = document.with_settings_at(place, **told)
        except ValueError as reason:
            raise FreqError(f"The block of station {name} cannot be used: {reason}.") from None
        if any(before[rows] not in (None, document.settings_at(place)[rows]) for rows in _ROWS):
            replaced.append(name)
    if document.record.name not in blocks:
        document = document.with_settings(station=next(iter(blocks)))
    used = set(map(id, blocks.values()))
    absent = [name for name, block in found.stations.items() if id(block) not in used]
    said = {"The data lack these specified stations": absent, "Its rows replace the earlier ones at": replaced}
    messages = [*map(str, found.notes), *(f"{words}: {listed(names, 12)}." for words, names in said.items() if names)]
    return change(document, **AS_IN_BULLETIN, with_history=True), messages
