"""The Learn page."""

from freqlab.ui import lessons, shell

with shell.page("learn") as analysis:
    lessons.course()
