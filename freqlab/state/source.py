"""Where the data came from: files as they were given, and how to read them."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from freqcore import Dataset, read
from freqcore.examples import EXAMPLES, load_example
from freqcore.io.preview import Preview, preview
from freqcore.io.reader import read_many
from freqcore.memo import Memo
from freqcore.wording import listed
from freqlab.state.scopes import columns_of


@dataclass(frozen=True, eq=False)
class Source:
    files: tuple[tuple[str, bytes], ...]
    overrides: Mapping[str, Any] = field(default_factory=dict)
    example: str = ""
    # The results worked out from these data. A source belongs to one session, so no user sees another's.
    memo: Memo = field(default_factory=Memo, init=False, repr=False)

    @classmethod
    def of_example(cls, code: str) -> "Source":
        return cls(((EXAMPLES[code].file, EXAMPLES[code].content),), example=code)

    @property
    def label(self) -> str:
        return EXAMPLES[self.example].label if self.example else listed((name for name, _ in self.files), 3)

    @property
    def credit(self) -> str:
        return EXAMPLES[self.example].credit if self.example else ""

    @cached_property
    def checksums(self) -> list[tuple[str, str]]:
        return [(name, hashlib.sha256(content).hexdigest()) for name, content in self.files]

    @cached_property
    def dataset(self) -> Dataset:
        if self.example:
            return load_example(self.example)
        if len(self.files) > 1:
            return read_many(self.files, **self.overrides)
        ((name, content),) = self.files
        return read(content, name=name, **self.overrides)

    @cached_property
    def columns(self) -> dict[str, str]:
        """The column of each record, which is the scope of some choices."""
        return columns_of(self.dataset)

    @cached_property
    def preview(self) -> Preview | None:
        """Of the first file."""
        return preview(self.files[0][1], self.overrides)
