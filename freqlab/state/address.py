"""An example-based analysis as the query of a link, and back."""

from collections.abc import Mapping

from freqcore.examples import EXAMPLES
from freqcore.series.units import conversions
from freqlab.state.analysis import FIRST_EXAMPLE, Analysis
from freqlab.state.settings import SETTINGS


def query_of(analysis: Analysis) -> dict[str, str]:
    """What differs from the example as it first loads. Nothing about a user's own data goes into an address."""
    code = analysis.source.example
    if not code:
        return {}
    start = Analysis.of_example(code).settings
    now = analysis.settings
    changed = {name: now.as_text(name) for name in now if now.plain(name) != start.plain(name)}
    return ({} if code == FIRST_EXAMPLE else {"example": code}) | changed


def analysis_at(query: Mapping[str, str]) -> tuple[Analysis, list[str]]:
    """The analysis that a link describes, and a message for each value that had to give way to its default."""
    given, messages = dict(query), []

    def refuse(name: str, text: str, reason: object) -> None:
        messages.append(f"The link's {name[:40]} = “{text[:60]}” was not used: {str(reason).rstrip('.')}.")

    code = given.pop("example", FIRST_EXAMPLE)
    if code not in EXAMPLES:
        refuse("example", code, f"it must be one of {', '.join(EXAMPLES)}")
        code = FIRST_EXAMPLE
    analysis = Analysis.of_example(code)
    for name, text in given.items():
        try:
            if name not in SETTINGS:
                raise ValueError("there is no such setting")
            if name == "station" and text not in analysis.source.dataset:
                raise ValueError("the example has no such station")
            if name in ("to_unit", "threshold_unit") and text and text not in conversions(analysis.record.unit):
                raise ValueError("the example cannot be converted to it")
            analysis.settings.update(**{name: SETTINGS[name].check(text)})
        except ValueError as reason:
            refuse(name, text, reason)
    if "method" in given and analysis.settings.method != analysis.model.method:
        refuse("method", given["method"], f"it cannot fit the {analysis.model.family.label} family")
    return analysis, messages
