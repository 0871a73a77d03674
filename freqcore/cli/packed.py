"""A PeakFQ specification that lies in an archive."""

from freqcore.cli.asked import Asked
from freqcore.errors import FreqError, Note
from freqcore.io.containers.archive import SPECIFICATION_INSIDE, data_and_specifications
from freqcore.io.containers.source import load
from freqcore.io.containers.unpacking import is_archive
from freqcore.wording import listed

HOW_TO_USE = "To use it, add --psf with the name of the archive."


def unpack_specification(asked: Asked) -> None:
    """Where --psf names an archive, put the specification that it holds in its place."""
    if "psf" not in asked.given:
        return
    file = load(asked.given["psf"], None)
    if not is_archive(file.content):
        asked.given["psf"] = file.content  # a pipe can be read only once
        return
    _, found = data_and_specifications(file)
    if not found:
        raise FreqError(f"{file.name} holds no specification file. Give a .psf file after --psf.")
    if len(found) > 1:
        names = listed([each.name for each in found], 6)
        raise FreqError(f"{file.name} holds several specification files: {names}. Unpack it, and give one after --psf.")
    asked.given["psf"] = found[0].content


def unused_specification(asked: Asked) -> Note | None:
    """A warning if a fit is asked of an archive without the specification in it, which would change the model."""
    if "psf" in asked.given or asked.command not in ("fit", "compare", "report"):
        return None
    if not any(note.code == SPECIFICATION_INSIDE for note in asked.data.notes):
        return None
    return Note("specification_unused", "The PeakFQ specification in the archive was not used.")
