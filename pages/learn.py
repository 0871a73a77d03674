"""The Learn page."""

import freqcore  # noqa: F401 (first, or two first visitors can deadlock importing its modules)
from freqlab.ui import homework_panel, lessons, shell

with shell.page("learn") as analysis:
    lessons.course()
    homework_panel.panel(analysis)
