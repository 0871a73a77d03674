"""PeakFQ's specification files (.psf), which say how to analyse the stations of a peak file."""

import math
import re
from dataclasses import dataclass, field

from freqcore.errors import FreqError, Note
from freqcore.io.containers.decoding import decode
from freqcore.io.containers.source import Source, load
from freqcore.io.wording import counted, listed

NO_LIMIT = 1e20
_YEARS = ("begyear", "endyear", "histperiod")
_NUMBERS = {"pcpt_thresh": 4, "interval": 3, "peak": 2} | dict.fromkeys(("genskew", "skewse", "lothresh", *_YEARS), 1)
_WORDS = {
    "skewopt": ("station", "weighted", "generalized", "regional"),
    "lotype": ("mgbt", "gbt", "fixed", "none"),
    "weightopt": ("inv", "hwn", "erl"),
    "urb/reg": ("yes", "no"),
}
# These name files, places or kinds of output. Any other line that is not followed may change the answer.
_HARMLESS = re.compile(
    r"(?i)(?:verbose|update|csv|latitude|longitude|plotname|i \S+"
    r"|o (?:file|plot|export|empirical|additional|debug|extended|intermediate))\b"
)
_AS_USUAL = re.compile(r"(?i)(?:analyze ema|o ema(?: yes)?|(?:hithresh|gagebase) 0*\.?0*)(?: '.*)?")
_NO_HISTORIC = re.compile(r"(?i)'? ?no historic(?: period in use)?")
_CODES = re.compile("(?![A-Z]{3}|[12][0-9]{3})(?:[1-9ACDEFGHKLORX,]|B[dm]?){1,6}")
NOT_FOLLOWED = "keyword_not_followed"
_SIGNATURE = re.compile(
    r"(?im)^[ \t]*Station[ \t]+[^\s,;]+[ \t]*\r?$[\s\S]{0,2000}?^[ \t]*(?:PCPT_Thresh|SkewOpt|GenSkew|LOType|Analyze)\b"
    r"|^I[ \t]+(?:ASCI|RDB|WDM)\b"
)


@dataclass
class Block:
    """What is said of one station. A later line replaces one of the same keyword and year, but thresholds add up."""

    thresholds: list[tuple[float, ...]] = field(default_factory=list)
    peaks: dict[float, tuple[float, str]] = field(default_factory=dict)  # the flow and its codes, by year
    intervals: dict[float, tuple[float, float]] = field(default_factory=dict)
    numbers: dict[str, float] = field(default_factory=dict)
    words: dict[str, str] = field(default_factory=dict)
    no_historic: bool = False
    notes: list[Note] = field(default_factory=list)
    fault: str = ""  # why the block cannot be used


@dataclass(frozen=True)
class Specification:
    """A specification file: the block of each station, notes on the whole file, and any confidence level."""

    stations: dict[str, Block]
    notes: tuple[Note, ...]
    level: float | None = None

    def block_of(self, name: str) -> Block | None:
        """The block for the record with this name, which starts with its station's number; None if there is none."""
        key = name.split(" ")[0].rstrip(",").lstrip("0").casefold()
        return next((block for each, block in self.stations.items() if each.lstrip("0").casefold() == key), None)


def is_specification(content: bytes) -> bool:
    """Whether the bytes look like a PeakFQ specification file."""
    return _SIGNATURE.search(content[:20_000].replace(b"\0", b"").decode("latin-1")) is not None


def read_specification(source: Source) -> Specification:
    """Read a PeakFQ specification from a path, bytes or a binary file. A bad line spoils only its own block."""
    stations: dict[str, Block] = {}
    block, level, harmless = None, None, []
    notes: list[Note] = []
    for number, written in enumerate(decode(load(source, None).content).text.split("\n"), 1):
        words = written.split()
        line = " ".join(words)
        if block and _NO_HISTORIC.fullmatch(line):  # PeakFQ writes this directive as if it were a comment
            block.no_historic = True
        elif not line or line.startswith("'") or _AS_USUAL.fullmatch(line):
            continue
        elif words[0].lower() == "station" and words[1:]:
            block = stations.setdefault(words[1], Block())
        elif found := _HARMLESS.match(line):
            harmless.append(found[0][:40])
        elif found := re.match(r"(?i)o confinterval (0?\.0*[1-9][0-9]*)(?: |$)", line):
            level = float(found[1])
        elif block and words[0].lower() in _NUMBERS:
            try:
                _take_numbers(block, words)
            except FreqError as lack:
                fault = f'Line {number} of the specification file ("{line[:60]}") needs {lack} after its keyword.'
                block.fault = block.fault or f"{fault} Mend it, or put ' before it."
        elif block and words[1:] and words[1].lower() in _WORDS.get(words[0].lower(), ()):
            block.words[words[0].lower()] = words[1].lower()
        else:
            of_station = block and words[0].lower() != "o"
            (block.notes if block and of_station else notes).append(not_followed(line[:60]))
    if not stations:
        raise FreqError('The specification file names no station. It needs a line such as "Station 03606500".')
    if harmless:
        message = "These keywords of the specification file change no design value, and were not used"
        notes.append(Note.info("unused_keywords", f"{message}: {listed(dict.fromkeys(harmless), 40)}."))
    return Specification(stations, tuple(dict.fromkeys(notes)), level)


def not_followed(line: str, reason: str = "") -> Note:
    """The warning for a line that may change PeakFQ's answer, and does not change this one."""
    message = f"The specification's \"{line}\" is not followed, so the answer may differ from PeakFQ's. {reason}"
    return Note(NOT_FOLLOWED, message.strip())


def _take_numbers(block: Block, words: list[str]) -> None:
    """Raises with what the line lacks."""
    keyword, *rest = (word.lower() for word in words)
    count = _NUMBERS[keyword]
    found = [word for word in rest[:count] if re.fullmatch(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf", word)]
    if len(found) < count:
        raise FreqError(counted(count, "number"))
    values = tuple(math.inf if float(word) >= NO_LIMIT else float(word) for word in found)
    if keyword in (*_YEARS, "peak", "interval") and not (abs(values[0]) < 1e6 and values[0] % 1 == 0):
        raise FreqError("a whole number of years" if keyword == "histperiod" else "a year")
    if keyword == "pcpt_thresh":
        block.thresholds.append(values)
    elif keyword == "interval":
        block.intervals[values[0]] = values[1], values[2]
    elif keyword == "peak":
        # Codes may follow the flow, but so may a remark.
        after = " ".join(words[3:]).partition("'")[0].strip()
        block.peaks[values[0]] = values[1], after if _CODES.fullmatch(after) else ""
    else:
        block.numbers[keyword] = values[0]
