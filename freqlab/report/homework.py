"""Homework as one archive: a sheet and a record for each student, and the teacher's key."""

import io
import zipfile
from importlib.resources import files

import jinja2
import pandas as pd

from freqcore.printing import as_csv, as_html
from freqcore.simulation.exercises import Assignment, Exercise
from freqcore.wording import amount, exact, titled
from freqcore.working.notation import Plain
from freqcore.working.questions import questions
from freqcore.working.working import Working, column_formulas, ranks_table
from freqlab.text import symbol

_ALWAYS_THE_SAME_DAY = (2000, 1, 1, 0, 0, 0)  # so that a seed gives the same bytes


def homework(assignment: Assignment) -> bytes:
    """Make the archive.

    Parameters
    ----------
    assignment : Assignment

    Returns
    -------
    bytes
        A zip file with the folders `students` and `teacher`.
    """
    exercises = (assignment.exercise(number) for number in range(1, assignment.students + 1))
    solved = [(exercise, exercise.fit.working(assignment.T)) for exercise in exercises]
    source = files(__package__).joinpath("homework.html.jinja").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters.update(
        exact=exact, amount=amount, table=as_html, ranks=ranks_table, questions=questions, symbol=symbol
    )
    environment.filters["columns"] = lambda working: column_formulas(working, Plain)
    page = environment.from_string(source, {"assignment": assignment})
    members = {"teacher/answer-key.html": page.render(key=True, solved=solved), "teacher/answer-key.csv": _key(solved)}
    for exercise, working in solved:
        name = f"students/student-{exercise.number:03}"
        members[f"{name}.html"] = page.render(key=False, solved=[(exercise, working)])
        members[f"{name}.csv"] = _record(exercise, assignment.parent.unit)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, text in members.items():
            content = text.encode("utf-8-sig" if name.endswith(".csv") else "utf-8")
            archive.writestr(zipfile.ZipInfo(name, _ALWAYS_THE_SAME_DAY), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _record(exercise: Exercise, unit: str) -> str:
    return as_csv(pd.DataFrame({titled("Simulated value", unit): exercise.values}))


def _key(solved: list[tuple[Exercise, Working]]) -> str:
    return as_csv(pd.DataFrame([{"student": exercise.number, **working.values} for exercise, working in solved]))
