"""PeakFQ's specification files (.psf), which say how to analyse the stations of a peak file."""

import re
from dataclasses import dataclass, field

from freqcore.errors import FreqError, Note
from freqcore.io.containers.decoding import decode
from freqcore.io.containers.source import Source, load
from freqcore.io.wording import counted, listed

NO_LIMIT = 1e20
_NUMBERS = {"pcpt_thresh": 4, "interval": 3, "peak": 2, "genskew": 1, "skewse": 1, "lothresh": 1}
_WORDS = {
    "skewopt": ("station", "weighted", "generalized", "regional"),
    "lotype": ("mgbt", "fixed", "none"),
    "weightopt": ("inv", "hwn"),
    "urb/reg": ("yes", "no"),
}
_SIGNATURE = re.compile(
    r"(?im)^[ \t]*Station[ \t]+[^\s,;]+[ \t]*\r?$[\s\S]{0,2000}?^[ \t]*(?:PCPT_Thresh|SkewOpt|GenSkew|LOType|Analyze)\b"
    r"|^I[ \t]+(?:ASCI|RDB|WDM)\b"
)


@dataclass
class Block:
    """What is said of one station. Later lines of one keyword replace earlier ones, but rows add up."""

    thresholds: list[tuple[float, ...]] = field(default_factory=list)
    floods: list[tuple[float, ...]] = field(default_factory=list)
    numbers: dict[str, float] = field(default_factory=dict)
    words: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Specification:
    """A specification file: the block of each station, and a note on the keywords that were not used."""

    stations: dict[str, Block]
    notes: tuple[Note, ...]

    def block_of(self, name: str) -> Block | None:
        """The block for the record with this name, which starts with its station's number; None if there is none."""
        key = name.split(" ")[0].rstrip(",").lstrip("0").casefold()
        return next((block for each, block in self.stations.items() if each.lstrip("0").casefold() == key), None)


def is_specification(content: bytes) -> bool:
    """Whether the bytes look like a PeakFQ specification file."""
    return _SIGNATURE.search(content[:20_000].replace(b"\0", b"").decode("latin-1")) is not None


def read_specification(source: Source) -> Specification:
    """Read a PeakFQ specification from a path, bytes or a binary file."""
    stations: dict[str, Block] = {}
    block, unused = None, []
    for number, line in enumerate(decode(load(source, None).content).text.split("\n"), 1):
        if not line.strip() or line.lstrip().startswith("'"):
            continue
        written, *rest = line.split()
        keyword = written.lower()
        first = rest[0].lower() if rest else ""
        if keyword == "station" and rest:
            block = stations.setdefault(rest[0], Block())
        elif block and keyword in _NUMBERS:
            values = _numbers(rest, _NUMBERS[keyword], number, line)
            if keyword == "pcpt_thresh":
                block.thresholds.append(values)
            elif keyword == "interval":
                block.floods.append(values)
            elif keyword == "peak":
                year, flow = values
                block.floods.append((year, flow, flow))
            else:
                block.numbers[keyword] = values[0]
        elif block and first in _WORDS.get(keyword, ()):
            block.words[keyword] = first
        elif (keyword, first) != ("analyze", "ema"):
            has_choice = rest and keyword in (*_WORDS, "analyze", "i", "o")
            unused.append((f"{written} {rest[0]}" if has_choice else written)[:40])
    if not stations:
        raise FreqError('The specification file names no station. It needs a line such as "Station 03606500".')
    message = f"These keywords of the specification file were not used: {listed(dict.fromkeys(unused), 40)}."
    return Specification(stations, (Note("unused_keywords", message),) if unused else ())


def _numbers(words: list[str], count: int, number: int, line: str) -> tuple[float, ...]:
    found = [word for word in words[:count] if re.fullmatch(r"(?i)[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf", word)]
    if len(found) < count:
        raise FreqError(
            f'Line {number} of the specification file ("{line.strip()[:60]}") needs {counted(count, "number")} '
            "after its keyword. Mend it, or put ' before it."
        )
    return tuple(float("inf") if float(word) >= NO_LIMIT else float(word) for word in found)
