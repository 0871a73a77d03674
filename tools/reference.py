"""Write docs/reference.md from the NumPy-style docstrings of freqcore's public names: `python -m tools.reference`."""

import importlib
import inspect
import pkgutil
import re
import textwrap
from collections import Counter
from collections.abc import Callable
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import freqcore

PAGE = Path(__file__).parents[1] / "docs/reference.md"
COMMAND = "python -m tools.reference"
INTRODUCTION = f"""\
# Reference

Every public function and class of `freqcore`. [The library and the commands](library.md) shows how they fit together,
and the [glossary](glossary.md) explains the terms. `{COMMAND}` writes this page from the docstrings, so
correct those and not the page."""

# These sections list entries: a line of `name : type`, and an indented description below it.
_LISTS = ("Parameters", "Other Parameters", "Attributes", "Returns", "Yields", "Raises", "Warns", "See Also")
_LONGEST_LINE = 100

EXPORTED = [getattr(freqcore, name) for name in freqcore.__all__]
FUNCTIONS = [each for each in EXPORTED if callable(each) and not inspect.isclass(each)]


def is_property(member: Any) -> bool:
    return isinstance(member, property | cached_property)


def function_of(member: Any) -> Callable[..., Any] | None:
    """The function behind a method or a property; None for any other attribute of a class."""
    if isinstance(member, property):
        return member.fget
    if isinstance(member, cached_property):
        return member.func
    if isinstance(member, classmethod | staticmethod):
        return member.__func__
    return member if inspect.isfunction(member) else None


def own_members(cls: type) -> dict[str, Any]:
    """The public methods and properties that the class itself defines."""
    return {name: each for name, each in vars(cls).items() if not name.startswith("_") and function_of(each)}


def lineage(cls: type) -> list[type]:
    """The class and those of its bases that belong to freqcore, the nearest first."""
    return [each for each in cls.__mro__ if each.__module__.partition(".")[0] == "freqcore"]


def _every_class() -> list[type]:
    names = [each.name for each in pkgutil.walk_packages(freqcore.__path__, "freqcore.")]
    modules = [importlib.import_module(name) for name in sorted(names) if not name.endswith("__main__")]
    return [
        each
        for module in modules
        for name, each in vars(module).items()
        if inspect.isclass(each) and each.__module__ == module.__name__ and not name.startswith("_")
    ]


def _returned_by(function: Any, known: list[type]) -> list[type]:
    """Found by name, since an annotation may be a string whose class is imported only for the type checker."""
    annotation = inspect.signature(function).return_annotation
    names = re.findall(r"[\w.]+", str(annotation))
    return [each for each in known if each.__name__ in names or f"{each.__module__}.{each.__name__}" in names]


@cache
def classes() -> list[type]:
    """Those that a user can hold: exported, returned by something public, or a kind of one that adds members.

    A base that several of them share is listed too, so that its members are described once.
    """
    known, found = _every_class(), set()
    waiting = [each for each in EXPORTED if inspect.isclass(each)]
    waiting += [each for function in FUNCTIONS for each in _returned_by(function, known)]
    while waiting:
        cls = waiting.pop()
        if cls not in found:
            found.add(cls)
            waiting += [each for each in known if issubclass(each, cls) and _new_names(each)]
            for base in lineage(cls):
                for member in own_members(base).values():
                    waiting += _returned_by(function_of(member), known)
    heirs = Counter(base for cls in found for base in lineage(cls)[1:] if own_members(base))
    found |= {base for base, count in heirs.items() if count > 1}
    return sorted(found, key=lambda cls: (cls.__name__, cls.__module__))


def _new_names(cls: type) -> list[str]:
    return [name for name in own_members(cls) if not any(hasattr(base, name) for base in cls.__bases__)]


def members(cls: type) -> dict[str, Any]:
    """What is described under this class: its own members, and those of a base that has no section of its own.

    An override without a docstring behaves as its base says, and is not described again.
    """
    listed_bases = [base for base in lineage(cls)[1:] if base in classes()]
    elsewhere = {each for base in listed_bases for each in lineage(base)}
    inherited = {name for base in elsewhere for name in own_members(base)}
    found: dict[str, Any] = {}
    for owner in lineage(cls):
        if owner not in elsewhere:
            for name, member in own_members(owner).items():
                if docstring_of(member) or name not in inherited:
                    found.setdefault(name, member)
    return dict(sorted(found.items(), key=lambda item: item[0].lower()))


def docstring_of(item: Any) -> str:
    """As written. The signature that a dataclass or a named tuple is given in place of a docstring is not one."""
    if not inspect.isclass(item):
        return inspect.cleandoc((function_of(item) or item).__doc__ or "")
    text = inspect.cleandoc(item.__doc__ or "")
    return "" if text.startswith(f"{item.__name__}(") else text


def sections(docstring: str) -> dict[str, str]:
    """The text under each heading. What comes before the first is under ""."""
    opening, *rest = re.split(r"(?m)^(\w[\w ]*)\n-{3,}$", docstring)
    return {title: text.strip("\n") for title, text in zip(["", *rest[::2]], [opening, *rest[1::2]], strict=True)}


def entries(section: str) -> list[tuple[str, str, str]]:
    """The name, type and description of each entry. An entry with no colon has only a name."""
    found = []
    for heading, description in re.findall(r"(?m)^(\S.*)((?:\n(?: +.*)?$)*)", section):
        name, _, kind = heading.partition(" :")
        found.append((name.strip(), kind.strip(), textwrap.dedent(description).strip()))
    return found


def parameters(item: Any) -> list[inspect.Parameter]:
    """Those that a caller may give."""
    every = inspect.signature(function_of(item) or item).parameters.values()
    return [each for each in every if each.name not in ("self", "cls") and not each.name.startswith("_")]


def _signature(name: str, item: Any) -> str:
    """Without annotations, since the docstring gives each type in a user's words."""
    words, keywords_only = [], False
    for each in parameters(item):
        if each.kind is each.KEYWORD_ONLY and not keywords_only:
            words.append("*")
        keywords_only = each.kind in (each.KEYWORD_ONLY, each.VAR_POSITIONAL)
        word = str(each.replace(annotation=each.empty, default=each.empty))
        if each.default is not each.empty:
            # Quoted as the formatter would, since it checks the code in pages too.
            word += "=" + getattr(each.default, "__name__", repr(each.default)).replace("'", '"')
        words.append(word)
    line = f"{name}({', '.join(words)})"
    if len(line) > _LONGEST_LINE:
        line = "\n".join([f"{name}(", *(f"    {word}," for word in words), ")"])
    return f"```python\n{line}\n```"


def _prose(text: str) -> str:
    """With each run of examples in a block of code."""
    return re.sub(r"(?m)^>>> .*(?:\n.+)*", lambda found: f"```python\n{found[0]}\n```", text)


def _item(name: str, kind: str, description: str) -> str:
    heading = f"- `{name}` ({kind})" if kind else f"- `{name}`"
    return f"{heading}: {textwrap.indent(description, '  ').lstrip()}" if description else heading


def markdown(docstring: str) -> list[str]:
    """The paragraphs of a docstring."""
    paragraphs = []
    for title, text in sections(docstring).items():
        if title:
            paragraphs.append(f"**{title}**")
        paragraphs.append("\n".join(_item(*each) for each in entries(text)) if title in _LISTS else _prose(text))
    return [each for each in paragraphs if each]


def _link(item: Any) -> str:
    return f"[`{item.__name__}`](#{'class' if inspect.isclass(item) else 'function'}-{item.__name__.lower()})"


def _function_section(function: Any) -> list[str]:
    name = function.__name__
    return [f"## Function `{name}`", _signature(name, function), *markdown(docstring_of(function))]


def _class_section(cls: type) -> list[str]:
    name, docstring = cls.__name__, docstring_of(cls)
    paragraphs = [f"## Class `{name}`"]
    if cls in EXPORTED and "Parameters" in sections(docstring):
        paragraphs.append(_signature(name, cls))
    paragraphs += markdown(docstring)
    if cls not in EXPORTED:
        paragraphs.append("This class describes results that other calls return. It is not imported by name.")
    if bases := [_link(base) for base in lineage(cls)[1:] if base in classes()]:
        paragraphs.append(f"It also has everything described under {' and '.join(bases)}.")
    for member_name, member in members(cls).items():
        paragraphs.append(f"### `{name}.{member_name}`")
        if not is_property(member):
            paragraphs.append(_signature(member_name, member))
        paragraphs += markdown(docstring_of(member))
    return paragraphs


def page() -> str:
    """The whole page, as Markdown."""
    paragraphs = [INTRODUCTION]
    for title, items in (("Function", FUNCTIONS), ("Class", classes())):
        summaries = (" ".join(docstring_of(each).partition("\n\n")[0].split()).replace("|", r"\|") for each in items)
        rows = (f"| {_link(each)} | {summary} |" for each, summary in zip(items, summaries, strict=True))
        paragraphs.append("\n".join([f"| {title} | Summary |", "|---|---|", *rows]))
    for function in FUNCTIONS:
        paragraphs += _function_section(function)
    for cls in classes():
        paragraphs += _class_section(cls)
    return "\n\n".join(paragraphs) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
    print(f"Wrote {PAGE}")
