"""Run pages in-process, and read what they show."""

import html
import json
import re

from streamlit.testing.v1 import AppTest

from freqlab.state.analysis import Analysis
from freqlab.state.document import Document
from freqlab.state.source import Source
from freqlab.state.trend import trend_choice
from freqlab.ui.site import script


def open_page(name, content=None, example=None, analysis=None, **settings):
    analysis = analysis or (Analysis.of_example(example) if example else Analysis.of_example())
    if content is not None:
        analysis.load(Source((("record.csv", content),)))
    analysis.apply(Document.with_settings, **settings)
    app = AppTest.from_file(str(script(name)), default_timeout=120)
    app.session_state["analysis"] = analysis
    return run(app)


def with_parameters(app):
    """The Fit page with its Parameters panel open. The test harness closes it again at the next run."""
    app.session_state["settled-parameters"] = True
    return run(app)


def outlook_of(analysis):
    return analysis.answer_with(trend=trend_choice(analysis.document)).outlook


def run(app_or_widget):
    app = app_or_widget.run()
    assert not app.exception, (app.exception[0].message, app.exception[0].stack_trace)
    return app


def said(elements):
    return " ".join(re.sub(r"\\(.)", r"\1", element.value).replace("\u2060", "") for element in elements)


def table(app, name):
    """Rows of a table by their first cell; None if it is not shown."""
    for element in app.get("html"):
        if f'aria-label="{name}"' in element.proto.body:
            rows = [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in element.proto.body.split("<tr>")]
            return {html.unescape(row[0]): [html.unescape(cell) for cell in row[1:]] for row in rows if row}
    return None


def charts(app):
    specs = [json.loads(element.proto.spec) for element in app.get("plotly_chart")]
    return html.unescape(json.dumps(specs, ensure_ascii=False))


def click(app, label):
    return run(next(button for button in app.button if button.label == label).click())


def control(widgets, name):
    """The bound widget of this name, in whichever edition."""
    return next(widget for widget in widgets if (widget.key or "").partition("#")[0] == name)


def sliders(app):
    """The explorer's, by label. Only a browser can move them."""
    sent = [json.loads(each.proto.json) for each in app.get("bidi_component") if each.proto.json]
    pairs = [zip(data["axes"], data["orders"], strict=True) for data in sent if "axes" in data]
    return {axis["label"]: axis | {"value": order} for pair in pairs for axis, order in pair}


def change(app, **settings):
    app.session_state["analysis"].change(**settings)
    return run(app)
