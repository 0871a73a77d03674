"""Pages and reports show the library's notes and refusals, so these hold no Python and no flag."""

import ast
import re

import pytest

import freqcore as fc
from tests.support import ROOT, SHARED, needs_shared

CODE = re.compile(
    r"(?<![\w-])--[a-z]"  # a flag
    r"|[a-z]=[\w\"'(\[{.]"  # a keyword
    r"|freqcore\.|\w\((\.\.\.|x)?\)"  # a call
    r"|\(\"\"|\"\" for|(or|give|pass) None\b|[a-z]+, ema\)"
)
NAME = re.compile(r"\b[a-z]+_[a-z_]+\b")  # looked for in the source only, since a file's own headings may be such

# Only a caller in Python, or of a command, can meet these. Each is known by its file and some of its words.
FOR_PROGRAMMERS = {
    "answers/answer.py": ["--rate-error has no effect"],
    "context.py": ["no rate was given", "which corrects the rate too"],
    "distributions/distribution.py": ["use return_level", "The parent must be a distribution"],
    "fits/fit.py": ["cannot use historic floods or intervals"],
    "fits/fit_many.py": ["fit_many needs"],
    "io/agencies/usgs.py": ['value column "gage_ht"'],  # the file's own heading
    "io/reader.py": ["header_row cannot be", "separator cannot be"],
    "series/events.py": ["separation_days must not be negative"],
}


def files_in(*folders):
    return sorted(path for folder in folders for path in folder.rglob("*") if path.is_file())


def said_of(path):
    """Every note and refusal on the way from a file to a fit of its first record."""
    try:
        data = fc.read(path)
    except fc.FreqError as error:
        return [str(error)]
    said = [*data.notes, *(note for record in data.values() for note in record.notes)]
    for step in (lambda: fc.fit(data, "gev"), lambda: fc.fit(data, "lp3", "ema")):
        try:
            said += step().notes
        except fc.FreqError as error:
            said.append(str(error))
    return said


def code_in(paths):
    said = [(path.name, str(words)) for path in paths for words in said_of(path)]
    assert len(said) > len(paths)
    return [(name, words) for name, words in said if CODE.search(words)]


def test_nothing_said_of_the_fixtures_holds_code():
    tests = ROOT / "tests"
    folders = ("cases", "io/cases", "io/samples", "released/data", "released/2933a3a/data")
    assert not code_in(files_in(*(tests / folder for folder in folders)))


@needs_shared
def test_nothing_said_of_the_agencies_files_holds_code():
    assert not code_in(files_in(SHARED / "cases", SHARED / "files"))


@pytest.mark.parametrize(
    "content", [b"Date,Flow\n01/02/1990,12\n03/04/1991,8", b"Year;Flow\n1990;1,234\n1991;2,345", b"12,5\n8,25\n7,1"]
)
def test_a_question_about_a_file_holds_no_code(content):
    with pytest.raises(fc.AmbiguousFile) as doubt:
        fc.read(content)
    assert not CODE.search(str(doubt.value))


def sentences(source):
    """The strings of several words in a module, other than docstrings and patterns."""
    tree = ast.parse(source)
    skipped = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    skipped |= {id(part) for node in ast.walk(tree) if isinstance(node, ast.JoinedStr) for part in node.values}
    for node in ast.walk(tree):
        if id(node) not in skipped and isinstance(node, ast.Constant | ast.JoinedStr):
            parts = node.values if isinstance(node, ast.JoinedStr) else [node]
            text = "".join(str(part.value) if isinstance(part, ast.Constant) else "{}" for part in parts)
            if text.count(" ") >= 2 and not text.startswith(("(?", "<")):
                yield text


def test_no_message_in_the_library_holds_code():
    library, found = ROOT / "freqcore", {}
    for path in library.rglob("*.py"):
        name = path.relative_to(library).as_posix()
        allowed = FOR_PROGRAMMERS.get(name, ())
        for text in () if name.startswith("cli/") else sentences(path.read_text(encoding="utf-8")):
            if (CODE.search(text) or NAME.search(text)) and not any(words in text for words in allowed):
                found.setdefault(name, []).append(text)
    assert not found


@pytest.mark.parametrize(
    "words", ['Set date_order="dmy".', "Add --regulated.", "Fit freqcore.sample(x).", 'Set it ("" for none).']
)
def test_code_would_be_found(words):
    (text,) = sentences(f"raise FreqError({'It fails. ' + words!r})")
    assert CODE.search(text)
