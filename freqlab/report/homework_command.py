"""The `freqlab exercise` command."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from freqcore import Distribution, FreqError, distribution
from freqcore.cli.asked import Asked
from freqcore.cli.flags import Parser, add_model_flags, add_reading_flags, add_sample_flags, flag
from freqcore.cli.program import run_command
from freqcore.estimation.model import Model, option_controls
from freqcore.series.sampling import chosen_record
from freqcore.simulation.exercises import LONGEST, MOST_STUDENTS, SHORTEST, Assignment, Parent
from freqcore.simulation.study import typical_parent
from freqlab.report.homework import homework
from freqlab.state.typed_numbers import read_number

_USUAL_OUTPUT = Path("homework.zip")
_OF_THE_CLASS = ("T", "students", "length", "seed")


def main(argv: Sequence[str]) -> int:
    purpose = "Write a simulated record and a question sheet for each student, and an answer key."
    parser = Parser(prog="freqlab exercise", description=purpose)
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("file", type=Path, nargs="?", help="records are drawn from the curve fitted to it")
    source.add_argument("--parent", nargs="+", metavar="WORD", help="or from a family, as in: gum xi=100 alpha=30")
    parser.add_argument("-o", "--output", type=Path, help=f"default {_USUAL_OUTPUT}")
    parser.add_argument("--students", type=int, help=f"at most {MOST_STUDENTS} (default {Assignment.students})")
    parser.add_argument("--length", type=int, help=f"{SHORTEST} to {LONGEST} values (default {Assignment.length})")
    parser.add_argument("--return-period", type=float, dest="T", help=f"default {Assignment.T:g}")
    parser.add_argument("--seed", type=int, help=f"default {Assignment.seed}")
    add_model_flags(parser)
    add_sample_flags(parser)
    add_reading_flags(parser)
    arguments = parser.parse_args(argv)
    return run_command("freqlab", lambda: _write(Asked("exercise", arguments)))


def _write(asked: Asked) -> int:
    given, output = asked.given, asked.given.get("output", _USUAL_OUTPUT)
    if "file" in given and output.resolve() == given["file"].resolve():
        raise FreqError("The homework would overwrite the file that it is made from. Give another name after -o.")
    parent, model = _stated(asked) if "parent" in given else _fitted(asked)
    assignment = Assignment(parent, model, **{name: given[name] for name in _OF_THE_CLASS if name in given})
    output.write_bytes(homework(assignment))
    print(f"Wrote {output}: {assignment.students} records of {assignment.length} values, to fit by {model.label}")
    return 0


def _fitted(asked: Asked) -> tuple[Parent, Model]:
    answer = asked.answer(chosen_record(asked.data, asked.given.get("station")))
    # Students get simulated records, which are to be fitted on their own.
    answer = replace(answer, request=replace(answer.request, borrow=False))
    return Parent.fitted(answer.fit, answer.sample), answer.model


def _stated(asked: Asked) -> tuple[Parent, Model]:
    of_model = {
        "dist",
        "method",
        "orders",
        *(each.name for kind in option_controls(keywords_only=True) for each in kind),
    }
    if unused := sorted(asked.given.keys() - {"parent", "output", "tail", *_OF_THE_CLASS, *of_model}):
        raise FreqError(f"{', '.join(map(flag, unused))} would have no effect without a file. Leave it out.")
    parent = _distribution(*asked.given["parent"])
    asked.given.setdefault("dist", parent.dist)
    if asked.model is None:
        raise FreqError("A stated parent has no record to suggest a model for. Name a family after --dist.")
    return Parent.stated(parent, asked.given.get("tail", "upper")), asked.model


def _distribution(code: str, *words: str) -> Distribution:
    if not words:
        return typical_parent(code)
    pairs = [word.partition("=") for word in words]
    if not all(sign for _, sign, _ in pairs):
        raise FreqError("Name each parameter of the parent, as in: --parent gum xi=100 alpha=30.")
    return distribution(code, **{name: read_number(value, name) for name, _, value in pairs})
