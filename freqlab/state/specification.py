"""A PeakFQ specification file, written into the settings of the stations that it names."""

from freqcore import FreqError
from freqcore.io import read_specification
from freqcore.series import Recipe, sample_of, specified
from freqcore.wording import listed
from freqlab.state.analysis import AS_IN_BULLETIN, Analysis
from freqlab.state.record_settings import RecordSettings, settings_for


def apply_specification(analysis: Analysis, content: bytes) -> list[str]:
    """Returns what the user must be told. If it cannot be used, nothing changes."""
    found, data = read_specification(content), analysis.source.dataset
    blocks = {name: block for name, record in data.items() if len(record.values) and (block := found.block_of(name))}
    if not blocks:
        raise FreqError(f"It specifies {listed(found.stations)}, which the data lack. Upload it with its peak file.")
    chosen = {}
    for name, block in blocks.items():
        told = settings_for(specified(block, data[name], sample_of(data[name], Recipe()), Recipe()))
        try:
            RecordSettings(**told)
        except ValueError as reason:
            raise FreqError(f"The block of station {name} cannot be used: {reason}.") from None
        chosen[name] = told
    if analysis.record.name not in chosen:
        analysis.choose_station(next(iter(chosen)))
    for name, told in chosen.items():
        own = (
            analysis.settings
            if name == analysis.record.name
            else analysis.other_stations.setdefault(name, RecordSettings())
        )
        own.update(**told)
    analysis.change(**AS_IN_BULLETIN, with_history=True)
    used = set(map(id, blocks.values()))
    absent = [name for name, block in found.stations.items() if id(block) not in used]
    return [*map(str, found.notes), *[f"The data lack these specified stations: {listed(absent, 12)}."] * bool(absent)]
