"""Pictures for print show what their figure holds, in the right place."""

import io
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from PIL import Image

import freqcore as fc
from freqcore.regions.region import ratios_of
from freqlab.figures import base, lessons
from freqlab.figures.diagrams import diagram_figure
from freqlab.figures.frequency import period_axis
from freqlab.figures.picture import picture
from freqlab.figures.print_layout import laid_out
from freqlab.figures.scales import scale_of
from freqlab.figures.sheet import rgba
from tests.support import FLOODS, ROOT

RED = "#ff0000"
DAYS = pd.date_range("1990-01-01", "2009-12-31", freq="30D").to_numpy()


def chart(*traces, x=None, y=None, **layout):
    return base.figure(list(traces), x or base.axis("Across"), y or base.axis("Up"), 300, **layout)


def texts(figure, width=16, **choices):
    return [each.get_text() for each in laid_out(figure.parts(), width, **choices).figure.findobj(Text)]


def red_box(figure, **choices):
    """The extent of the red ink, as shares of the plot's frame from its lower left corner."""
    pixels = np.asarray(Image.open(io.BytesIO(picture(figure, width=8, **choices))).convert("RGB"), dtype=int)[::-1]
    frame, red = (pixels.max(axis=2) < 130), (pixels[..., 0] - pixels[..., 1] > 200)
    found = []
    for axis in (0, 1):
        edges, ink = np.flatnonzero(frame.mean(axis) > 0.5), np.flatnonzero(red.any(axis))
        found.append((ink[[0, -1]] - edges[0]) / (edges[-1] - edges[0]))
    return np.array(found)


def test_a_png_has_its_width_and_resolution_and_is_white_whatever_the_style():
    with matplotlib.rc_context({"figure.facecolor": "black", "text.usetex": True, "savefig.bbox": "tight"}):
        image = Image.open(io.BytesIO(picture(chart(base.line([0, 1], [0, 1], "A")), width=12.7)))
    assert image.width == 1500 and image.info["dpi"] == pytest.approx((300, 300), abs=0.01)
    assert image.getpixel((0, 0)) == (255, 255, 255, 255)


def test_an_svg_has_its_width():
    root = ElementTree.fromstring(picture(chart(base.line([0, 1], [0, 1], "A")), "svg", 12.7, "--> \0 <b>"))
    assert root.get("width") == "360pt"


def test_an_svg_clips_its_curves_to_a_box_that_has_an_inside():
    root = ElementTree.fromstring(picture(chart(base.line([0, 1], [0, 1], "A")), "svg"))
    boxes = root.findall(".//{*}clipPath/{*}rect")
    assert boxes and all(float(box.get("width")) > 100 and float(box.get("height")) > 100 for box in boxes)


def gumbel(T):
    return -np.log(-np.log(1 - 1 / T))


@pytest.mark.parametrize(
    ("axis", "at", "limits", "share"),
    [
        (base.axis("Flow"), 300, ("100", "1,100"), 0.2),
        (base.axis("Flow", log=True), 10, (1, 1e4), 0.25),
        (base.axis("Date"), np.datetime64("1995-01-01"), ("1990", "2009"), 0.25),
        (period_axis(np.array([1.1, 100]), 1, "gumbel", "years"), gumbel(10), (2, 500), 0.3222),
        (period_axis(np.array([1.1, 100]), 1, "gumbel", "years", True), gumbel(10), (0.2, 50), 0.3222),
        (period_axis(np.array([1.1, 100]), 2, "gumbel", "years"), gumbel(10), (1, 250), 0.3222),
    ],
)
def test_limits_are_in_the_terms_of_the_axis(axis, at, limits, share):
    figure = chart(base.points(np.array([at]), [7], "", RED), x=axis)
    assert red_box(figure, x_limits=limits, y_limits=(0, 10)).mean(axis=1) == pytest.approx([share, 0.7], abs=0.006)


@pytest.mark.parametrize(
    ("trace", "layout"),
    [
        ({"type": "bar", "x": [3], "y": [6], "width": 2, "marker": {"color": RED}}, {}),
        (base.ribbon(np.array([2, 4]), np.zeros(2), np.array([5, 6]), "") | {"fillcolor": RED}, {}),
        (base.line([2, 4], [3, 3], "", RED, error_y={"array": [3, 3], "width": 0}), {}),
        (
            {"type": "heatmap", "x": [3, 5], "y": [3, 9], "z": [[1, 0], [0, np.nan]], "showscale": False}
            | {"colorscale": [[0, "white"], [1, RED]]},
            {},
        ),
        (
            base.points([], [], ""),
            {"shapes": [{"type": "rect", "x0": 2, "x1": 4, "yref": "paper", "y0": 0, "y1": 0.6, "fillcolor": RED}]},
        ),
    ],
)
def test_each_kind_of_mark_lies_where_its_values_are(trace, layout):
    found = red_box(chart(trace, **layout), x_limits=(0, 10), y_limits=(0, 10))
    assert found == pytest.approx(np.array([[0.2, 0.4], [0, 0.6]]), abs=0.015)


@pytest.mark.parametrize(
    ("axis", "limits", "words"),
    [
        (base.axis("Flow"), (5, 2), "before it starts"),
        (base.axis("Flow"), (500, None), "other limit"),
        (base.axis("Flow"), ("1,5", ""), "plain number"),
        (base.axis("Flow"), ("nan", 3), "plain number"),
        (base.axis("Flow"), 5, "a pair"),
        (base.axis("Flow", log=True), (0, 5), "above 0"),
        (base.axis("Date", type="date"), ("01/02/1995", None), "Give a year"),
        (base.axis("Date", type="date"), ("1995-13", None), "Give a year"),
        (period_axis(np.array([1.1, 100]), 1, "gumbel", "years"), (1, 100), "above 1"),
        (period_axis(np.array([1.1, 100]), 1, "normal", "years", True), (100, 1), "between 0 and 100"),
    ],
)
def test_bad_limits_are_refused_in_words(axis, limits, words):
    x = DAYS[:2] if axis.get("type") == "date" else [1, 2]
    with pytest.raises(fc.FreqError, match=words):
        scale_of(*chart(base.line(x, [1, 2], ""), x=axis).parts()[:2], "x").within(limits)


@pytest.mark.parametrize(
    ("trace", "choices", "words"),
    [
        ({"type": "violin"}, {}, "violin"),
        ({"yaxis": "y2"}, {}, "second axis"),
        ({"fill": "tonexty"}, {}, "tonexty"),
        ({}, {"format": "pdf"}, "PNG or SVG"),
        ({}, {"width": 500}, "8 to 40 cm"),
    ],
)
def test_what_cannot_be_drawn_is_refused(trace, choices, words):
    with pytest.raises(fc.FreqError, match=words):
        picture(chart(base.line([0, 1], [0, 1], "") | trace), **choices)


def test_ticks_are_labelled_as_people_write_them():
    dated = chart(base.line(DAYS, np.geomspace(0.01, 5000, DAYS.size), ""), y=base.axis("Flow", log=True))
    assert {"1990", "2000", "0.01", "1,000"} <= set(texts(dated))
    assert "Jul 1995" in texts(dated, x_limits=("1995-05", "1995-09"))
    periods = chart(base.line([0, 1], [0, 1], ""), x=period_axis(np.array([1.1, 100]), 1, "gumbel", "years"))
    assert {"60", "70", "80"} <= set(texts(periods, x_limits=(55, 95)))


def test_users_text_stays_text():
    name = r"$\frac{a$ <b>&amp; 5%"
    figure = chart(base.line([0, 1], [0, 1], name, showlegend=True), x=base.axis(name))
    assert texts(figure, title=name).count(name) == 3
    assert picture(figure, title=name)


def test_a_rare_letter_comes_from_a_font_that_has_it_or_is_a_box(caplog):
    title = "の\U00030ede利根川"  # the first is in one of matplotlib's fonts, and the second in hardly any
    figure = chart(base.line([0, 1], [0, 1], title, showlegend=True))
    assert texts(figure, title=title)[0].startswith("の")
    assert picture(figure, title=title) and picture(figure, "svg", title=title)
    assert not caplog.records


def crowded():
    long = "Annual maximum instantaneous discharge at the gauging weir below the old mill dam, by the rating (m³/s)"
    curves = [base.line([0, 1], [0, 1e6 * index], long[: 25 * index + 9], **base.style(index)) for index in range(7)]
    return chart(*curves, x=base.axis(long), y=base.axis(long))


def diagram():
    return diagram_figure("l-kurtosis", ratios_of({name: FLOODS[name:] for name in range(4)})[0].rename(str), "0")


@pytest.mark.parametrize("width", [8, 13])
@pytest.mark.parametrize("make", [crowded, diagram, lambda: lessons.rivers_figure((0, 1), (1, 1), (1, 0))])
def test_no_text_is_cut_off_or_lies_over_another(make, width):
    drawn = laid_out(
        make().parts(), width, "A title that is long enough to need a second line at any width " * 2
    ).figure
    renderer = FigureCanvasAgg(drawn).get_renderer()
    boxes = [(each.get_text(), each.get_window_extent(renderer).padded(-3)) for each in drawn.findobj(Text)]
    boxes = [(words, box) for words, box in boxes if words]
    assert len(boxes) > 15
    assert [words for words, box in boxes if drawn.bbox.count_contains(box.corners()) < 4] == []
    assert [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)] == []


def test_a_title_that_a_page_cuts_short_is_whole():
    assert " ".join(texts(crowded(), 16)).count("below the old mill dam, by the rating (m³/s)") >= 4


def test_a_diagram_names_its_curves_in_any_view():
    for choices in ({}, {"width": 8}, {"x_limits": (0, 0.3)}):
        assert {"Gen. extreme value", "Gumbel", "Regional mean"} <= set(texts(diagram(), **choices))


def test_curves_and_maps_read_in_grey():
    assert len({base.dash_lengths(base.style(index)["dash"]) for index in range(12)}) == 12
    assert len({base.symbol(index) for index in range(16)}) == 16
    greys = [np.dot(rgba(colour)[:3], [0.299, 0.587, 0.114]) for _, colour in base.TWO_SIDED]
    assert np.diff(greys).min() > 0.1


def test_threads_draw_what_one_alone_does():
    figures = [chart(base.line([0, 1], [0, top], "")) for top in (1, 50, 700)]
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda each: picture(each, width=8), figures)) == [picture(f, width=8) for f in figures]


def test_nothing_heavy_is_loaded_before_it_is_needed():
    code = (
        "import sys, freqlab; assert not {'numpy', 'plotly'} & set(sys.modules);"
        "import freqlab.figures.picture, freqlab.figures.results;"
        "assert not {'matplotlib', 'streamlit'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0
