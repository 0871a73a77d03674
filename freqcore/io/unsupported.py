"""Agency layouts that look enough like a table to be misread as one."""

import re

from freqcore.io.dataset import Options
from freqcore.io.source import File
from freqcore.trouble import FreqError

SIGNATURES = (
    (re.compile(rb"(?m)^\[(?:AM|POT) (?:Details|Values)\]", re.IGNORECASE), "an NRFA peak flow file"),
    (re.compile(rb"(?m)^[HNZ][0-9]{8,15} .*\n(?:.*\n){0,4}3[0-9]{8,15} +[0-9]{4}"), "a WATSTORE peak flow file"),
    (re.compile(rb"EstacaoCodigo;NivelConsistencia"), "a HidroWeb export"),
)


def refuse_unsupported(file: File, options: Options) -> None:
    for signature, description in SIGNATURES:
        if signature.search(file.content[:8000]):
            raise FreqError(
                f"The file is {description}, a layout that is not supported. Copy the dates and values into a table "
                "with one value a row."
            )
