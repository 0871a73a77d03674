"""A white sheet to draw on, in points from its top left corner. Only this and `ticks.py` know matplotlib."""

import io
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, fontManager, get_font
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, IdentityTransform, TransformedBbox

DPI, POINTS = 300, 72  # to the inch
PIXEL = 0.65  # points, for the sizes that a figure gives in pixels
INK, TEXT, LEADING = "#222222", 8.5, 1.25
_OWN_FONT, _NO_GLYPH = "DejaVu Sans", "□"  # it comes with matplotlib
# By plotly's name: matplotlib's, and its size against a circle's.
_SYMBOLS = {
    "circle": ("o", 1),
    "square": ("s", 1),
    "diamond": ("D", 0.92),
    "cross": ("P", 1.15),
    "x": ("X", 1.15),
    "star": ("*", 1.4),
    "pentagon": ("p", 1.1),
    "hexagon": ("h", 1.1),
    "triangle-up": ("^", 1.1),
    "triangle-down": ("v", 1.1),
    "triangle-left": ("<", 1.1),
    "triangle-right": (">", 1.1),
    "line-ns": ("|", 1.3),
    "line-ew": ("_", 1.3),
}


class Box(NamedTuple):
    """A part of the sheet."""

    left: float
    top: float
    right: float
    bottom: float


def rgba(colour: Any) -> tuple[float, float, float, float]:
    """From any of plotly's ways to write a colour."""
    if isinstance(colour, str) and colour.startswith("rgb"):
        red, green, blue, *opacity = map(float, re.findall(r"[\d.]+(?:e-?\d+)?", colour))
        return red / 255, green / 255, blue / 255, opacity[0] if opacity else 1.0
    return to_rgba(colour)


@cache
def _families() -> tuple[str, ...]:
    """The installed fonts: the one that journals ask for, then matplotlib's own, then the rest."""
    upright = {font.name for font in fontManager.ttflist if font.style == "normal" and font.weight == 400}
    first = [name for name in ("Arial", "Liberation Sans") if name in upright][:1]
    rest = sorted(name for name in upright if not name.startswith(("Last Resort", "cm", ".")))
    return tuple(dict.fromkeys([*first, _OWN_FONT, *sorted(rest, key=lambda name: "Sans" not in name)]))


@cache
def _letters_of(family: str) -> np.ndarray:
    with suppress(OSError, RuntimeError, ValueError):  # a font that was removed, or is broken
        path = fontManager.findfont(FontProperties(family=[family], style="normal", weight=400), "ttf", None, False)
        return np.fromiter(get_font(path).get_charmap(), np.int32)
    return np.empty(0, np.int32)


@lru_cache(4096)
def _family_with(letter: str) -> str | None:
    return next((family for family in _families() if ord(letter) in _letters_of(family)), None)


def _lettering(words: str, size: float, bold: bool) -> tuple[str, FontProperties]:
    """The words with a box for each letter that no font has, and the fonts that have the rest."""
    words = "".join(each if each.isprintable() or each == "\n" else " " for each in words)
    words = "".join(each if each == "\n" or _family_with(each) else _NO_GLYPH for each in words)
    needed = {_families()[0], *map(_family_with, set(words) - {"\n"})}
    families = [family for family in _families() if family in needed]
    has_bold = needed <= {_families()[0], _OWN_FONT}
    weight = "bold" if bold and has_bold else "normal"
    return words, FontProperties(family=families, style="normal", weight=weight, size=size)


@cache
def _outline(symbol: str) -> Path:
    code, size = _SYMBOLS[symbol]
    marker = MarkerStyle(code, "full")
    return marker.get_path().transformed(marker.get_transform() + Affine2D().scale(size))


class Sheet:
    """What is drawn later lies on top. While `clip` is set, nothing but text shows outside it."""

    def __init__(self, width: float) -> None:
        self.width, self.height = width, 0.0
        self.clip: Box | None = None
        self.figure = Figure(dpi=DPI, facecolor="white", edgecolor="white", frameon=True)
        self.figure.set_layout_engine("none")
        self._to_inches = Affine2D()  # known once the height is
        self._transform = self._to_inches + self.figure.dpi_scale_trans
        self._ruler = RendererAgg(1, 1, DPI)

    def _add(self, artist: Artist) -> None:
        artist.set_zorder(1)
        self.figure.add_artist(artist)
        if self.clip and not isinstance(artist, Text):
            # Low to high in the sheet's own terms, or an SVG gets a box of negative height, and so shows nothing.
            artist.set_clip_box(TransformedBbox(Bbox.from_extents(*self.clip), self._transform))

    def line(self, x: Any, y: Any, colour: Any, width: float, dashes: Sequence[float] = ()) -> None:
        """A NaN breaks it."""
        pattern = (0, [each / width for each in dashes]) if dashes else "solid"
        pen: dict[str, Any] = {"color": rgba(colour), "linewidth": width, "linestyle": pattern, "marker": "none"}
        self._add(Line2D(x, y, transform=self._transform, solid_capstyle="butt", **pen))

    def areas(self, outlines: Any, colours: Any, seamless: bool = False) -> None:
        """Polygons. Those that are `seamless` overlap a little, so that no hairline shows between them."""
        edges: dict[str, Any] = {"edgecolors": colours if seamless else "none", "linewidths": 0.3 if seamless else 0}
        self._add(PolyCollection(outlines, facecolors=colours, transform=self._transform, **edges))

    def marks(self, at: np.ndarray, symbols: Sequence[str], sizes: np.ndarray, **colours: Any) -> None:
        """`colours` are a collection's facecolors, edgecolors and linewidths."""
        outlines = [_outline(each if each in _SYMBOLS else "circle") for each in symbols]
        drawn = PathCollection(outlines, sizes**2, offsets=at, offset_transform=self._transform, **colours)
        drawn.set_transform(IdentityTransform())
        self._add(drawn)

    def text(
        self, x: float, y: float, words: str, size: float = TEXT, colour: Any = INK, bold: bool = False, **place: Any
    ) -> None:
        """`place` is matplotlib's: ha, va, rotation. The words are never read as mathematics."""
        words, font = _lettering(words, size, bold)
        plainly: dict[str, Any] = {"parse_math": False, "usetex": False, "transform": self._transform}
        self._add(Text(x, y, words, color=rgba(colour), fontproperties=font, **plainly, **place))

    def measure(self, words: str, size: float = TEXT, bold: bool = False) -> float:
        """The width of the longest line."""
        words, font = _lettering(words, size, bold)
        widths = [self._ruler.get_text_width_height_descent(line, font, False)[0] for line in words.split("\n") if line]
        return max(widths, default=0) * POINTS / DPI

    def wrapped(self, words: str, room: float, size: float = TEXT, bold: bool = False) -> list[str]:
        """Lines that fit the room. A word that is longer, as in a script without spaces, is cut."""
        lines, rest = [], " ".join(words.split())
        while rest:
            count = len(rest)
            while count > 1 and (width := self.measure(rest[:count], size, bold)) > room:
                count = max(1, min(count - 1, int(count * room / width)))
            if count < len(rest) and " " in rest[: count + 1]:
                count = rest.rindex(" ", 0, count + 1)
            lines.append(rest[:count])
            rest = rest[count:].lstrip()
        return lines

    def cut(self, height: float) -> None:
        """End the sheet at this height."""
        self.height = height
        self.figure.set_size_inches(round(self.width / POINTS * DPI) / DPI, round(height / POINTS * DPI) / DPI)
        self._to_inches.clear().translate(0, -height).scale(1 / POINTS, -1 / POINTS)

    def saved(self, format: str) -> bytes:
        """As "png" or "svg"."""
        file = io.BytesIO()
        if format == "svg":
            FigureCanvasSVG(self.figure).print_svg(file, metadata={"Date": None})
        else:
            FigureCanvasAgg(self.figure).print_png(file, pil_kwargs={"compress_level": 3})
        return file.getvalue()
