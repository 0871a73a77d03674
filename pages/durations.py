"""The Durations page."""

import freqcore  # noqa: F401 (first, or two first visitors can deadlock importing its modules)
from freqlab.ui import duration_panels, low_flow_panel, shell

with shell.page("durations") as analysis:
    if duration_panels.task(analysis):
        low_flow_panel.panel(analysis)
    else:
        duration_panels.curves(analysis)
