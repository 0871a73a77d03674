"""A PeakFQ specification file, written into the settings of the stations that it names."""

from freqcore import FreqError
from freqcore.io.specification import read_specification
from freqcore.series.history import specified
from freqcore.series.recipe import Recipe
from freqcore.series.sampling import sample_of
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
    replaced = []
    for name, told in chosen.items():
        own = (
            analysis.settings
            if name == analysis.record.name
            else analysis.other_stations.setdefault(name, RecordSettings())
        )
        typed = [each for each in ("floods", "thresholds") if own[each] is not None]
        if any(told[each] is not None and RecordSettings(**told)[each] != own[each] for each in typed):
            replaced.append(name)
        own.update(**{each: value for each, value in told.items() if value is not None or each not in typed})
    analysis.change(**AS_IN_BULLETIN, with_history=True)
    used = set(map(id, blocks.values()))
    absent = [name for name, block in found.stations.items() if id(block) not in used]
    said = {"The data lack these specified stations": absent, "Its rows replace the earlier ones at": replaced}
    return [*map(str, found.notes), *(f"{words}: {listed(names, 12)}." for words, names in said.items() if names)]
