"""The report as one HTML file that needs no network and no script."""

import base64
import html
import itertools
from collections.abc import Iterator, Sequence
from importlib.resources import files

import jinja2
from markupsafe import Markup

from freqcore.numerics.progress import Progress, unwatched
from freqcore.printing import as_html
from freqlab.figures.picture import FORMATS, picture
from freqlab.report.blocks import Block, Figure, Heading, Items, Paragraph, Table, printable
from freqlab.report.compilation import Compilation, study_of
from freqlab.report.contents import Report

_FORMAT = "svg"
_WIDTH, _PHONE_WIDTH = 16.0, 9.0  # cm
_MOST_DRAWN_TWICE = 20  # figures


def inline(paragraph: Paragraph) -> str:
    """Its text as HTML."""
    before, strong, after = map(html.escape, paragraph.runs)
    return f"{before}<b>{strong}</b>{after}" if strong else before


def _address(figure: Figure, width: float) -> str:
    content = picture(figure.chart, _FORMAT, width)
    return f"data:{FORMATS[_FORMAT]};base64,{base64.b64encode(content).decode()}"


def _image(figure: Figure, for_phone: bool) -> str:
    """A figure that was merely shrunk to a phone's width could not be read. So it is drawn again, or it scrolls."""
    image = f'<img src="{_address(figure, _WIDTH)}" alt="{html.escape(figure.caption)}">'
    if not for_phone:
        return f'<div class="wide">{image}</div>'
    narrow = f'<source media="screen and (max-width: 480px)" srcset="{_address(figure, _PHONE_WIDTH)}">'
    return f"<picture>{narrow}{image}</picture>"


def _rendered(blocks: Sequence[Block], progress: Progress) -> Iterator[str]:
    tables, figures, names = itertools.count(1), itertools.count(1), set()
    for_phone = sum(isinstance(block, Figure) for block in blocks) <= _MOST_DRAWN_TWICE
    for done, block in enumerate(blocks):
        progress(done / len(blocks))
        match block:
            case Heading(text, level, new_page):
                yield f"<h{level + 1}{' class=new-page' if new_page else ''}>{html.escape(text)}</h{level + 1}>"
            case Paragraph(tone=tone):
                yield f"<p{f' class={tone}' if tone else ''}>{inline(block)}</p>"
            case Items(items):
                yield f"<ul>{''.join(f'<li>{inline(item)}</li>' for item in items)}</ul>"
            case Table():
                caption = f"<figcaption><b>Table {next(tables)}.</b> {html.escape(block.caption)}</figcaption>"
                rows = as_html(block.shown, block.name)
                yield f'<figure class="table">{caption}<div class="wide">{rows}</div></figure>'
            case Figure():
                number = next(figures)
                name = f"{block.name}-{number}" if block.name in names else block.name
                names.add(name)
                caption = f"<figcaption><b>Figure {number}.</b> {html.escape(block.caption)}</figcaption>"
                yield f'<figure class="chart" id="{name}">{_image(block, for_phone)}{caption}</figure>'


def html_report(subject: Report | Compilation, progress: Progress = unwatched) -> bytes:
    study = study_of(subject)
    source = files(__package__).joinpath("report.html.jinja").read_text(encoding="utf-8")
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(source)
    body = Markup("\n".join(_rendered(study.blocks(), progress)))
    return printable(template.render(title=study.title, paper=study.paper, body=body)).encode()
