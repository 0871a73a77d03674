"""The choices that shape a report. None of them changes a number."""

from typing import Any

from freqcore.answers.estimates import FURTHER
from freqcore.estimation.model import Model
from freqlab.state.record_settings import RecordSettings
from freqlab.state.setting_types import Name, Pick, Several


class Text(Name):
    """The user's own words. They are saved with the analysis, and never go into a link."""

    def __init__(self, label: str, help: str, most: int = 300) -> None:
        super().__init__(label, help, "")
        self.most = most

    def check(self, value: Any) -> str:
        if len(super().check(value)) > self.most:
            raise ValueError(f"it must be at most {self.most:,} characters")
        return value


class Adopted(Name):
    """The code of a model or of a further curve. Empty is the current fit."""

    def check(self, value: Any) -> str:
        code = super().check(value)
        try:
            return code if not code or code in FURTHER else Model.parse(code).code
        except ValueError:
            raise ValueError(f"it must be {', '.join(FURTHER)} or a model such as gev:lmom") from None


class ReportSettings(RecordSettings):
    report_project = Text("Project", "It heads the report.")
    report_site = Text("Site", "The place that the design values are for.")
    report_author = Text("Author", "Who made the study.")
    report_date = Text("Date", "It is printed as you type it.")
    report_remarks = Text("Remarks", "They follow the result. Each line is a paragraph.", 10_000)
    adopted = Adopted("Adopted estimate", "It leads the report, and the others stand beside it.", "")
    # Two lists, so that a section which is added to Freqlab later takes its usual place in an older analysis.
    report_with = Several("Sections added", "Those that were asked for.", (), str)
    report_without = Several("Sections left out", "Those that were declined.", (), str)
    paper = Pick("Paper", "The page size of the Word report.", "a4", {"a4": "A4", "letter": "Letter"})


FIELDS = {name: setting for name, setting in ReportSettings.table.items() if isinstance(setting, Text)}
