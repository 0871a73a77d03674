"""The Learn page."""

from freqlab.ui import homework_panel, lessons, shell

with shell.page("learn") as analysis:
    lessons.course()
    homework_panel.panel(analysis)
