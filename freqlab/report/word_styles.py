"""An empty Word document with the report's paper, styles and footer. Restyle these in Word, and all follows."""

from typing import Any

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Cm, Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

TEXT_WIDTH = 16.0  # cm, on either paper
TABLE_STYLE, CELL, NUMBER_CELL = "Report Table", "Table Text", "Table Number"
CELL_AFTER_NUMBER = "Table Text Indented"
TONES = {"answer": "Answer", "field": "Field", "formula": "Formula"}
_VERDICT_COLOURS = {"good": "009E73", "doubtful": "E08A00", "poor": "CC2222"}
TONES |= {level: f"Verdict {level.capitalize()}" for level in _VERDICT_COLOURS}
_PAPERS = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}  # mm
_FONT, _INK = "Arial", RGBColor(0x1F, 0x3A, 0x5F)
# A style's size, and the space before and after it, in points.
_SIZES = {
    "Normal": (10, 6, 3),
    "Title": (19, 0, 8),
    "Heading 1": (13, 16, 3),
    "Heading 2": (11, 10, 2),
    "Caption": (9, 8, 4),
    "List Bullet": (10, 2, 2),
    "Footer": (8, 0, 0),
    "Answer": (12, 4, 4),
    "Field": (10, 0, 1),
    "Formula": (9.5, 3, 3),
    "Figure": (10, 6, 0),
    CELL: (9, 1.5, 1.5),
    CELL_AFTER_NUMBER: (9, 1.5, 1.5),
    NUMBER_CELL: (9, 1.5, 1.5),
}
_TABLE = f"""<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="ReportTable">
<w:name w:val="{TABLE_STYLE}"/><w:basedOn w:val="TableNormal"/>
<w:tblPr>
<w:tblBorders>
<w:top w:val="single" w:sz="6" w:color="555555"/><w:bottom w:val="single" w:sz="6" w:color="555555"/>
<w:insideH w:val="single" w:sz="2" w:color="CCCCCC"/>
</w:tblBorders>
<w:tblCellMar><w:left w:w="85" w:type="dxa"/><w:right w:w="85" w:type="dxa"/></w:tblCellMar>
</w:tblPr>
<w:tblStylePr w:type="firstRow">
<w:rPr><w:b/></w:rPr><w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="EEF1F4"/><w:vAlign w:val="bottom"/></w:tcPr>
</w:tblStylePr>
</w:style>"""


def element(name: str, **attributes: object) -> Any:
    """One of Word's own, for what python-docx has no method for."""
    made = parse_xml(f"<w:{name} {nsdecls('w')}/>")
    for attribute, value in attributes.items():
        made.set(qn(f"w:{attribute}"), str(value))
    return made


def add_field(paragraph: Paragraph, instruction: str, shown: str) -> None:
    """A number that Word keeps up to date. `shown` stands until it does."""
    code = element("instrText")
    code.text = instruction
    paragraph.add_run().element.append(element("fldChar", fldCharType="begin"))
    paragraph.add_run().element.append(code)
    paragraph.add_run().element.append(element("fldChar", fldCharType="separate"))
    paragraph.add_run(shown)
    paragraph.add_run().element.append(element("fldChar", fldCharType="end"))


def _paragraph_style(document: Document, name: str) -> Any:
    if name not in document.styles:
        style: Any = document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.base_style = document.styles["Normal"]
    return document.styles[name]


def _set_styles(document: Document) -> None:
    for name, (size, before, after) in _SIZES.items():
        style = _paragraph_style(document, name)
        for fonts in style.element.xpath("w:rPr/w:rFonts"):  # a theme's font would overrule ours
            fonts.getparent().remove(fonts)
        style.font.name, style.font.size = _FONT, Pt(size)
        layout = style.paragraph_format
        layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1.05
    styles: Any = document.styles
    for name in ("Title", "Heading 1", "Heading 2", "Caption"):
        styles[name].font.color.rgb = _INK
    styles["Caption"].font.bold = False
    styles["Figure"].paragraph_format.keep_with_next = True
    styles[CELL_AFTER_NUMBER].paragraph_format.left_indent = Pt(8)
    styles[NUMBER_CELL].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    for level, colour in _VERDICT_COLOURS.items():
        style, border = _paragraph_style(document, TONES[level]), element("pBdr")
        border.append(element("left", val="single", sz=24, space=6, color=colour))
        style.element.get_or_add_pPr().append(border)
        style.paragraph_format.left_indent = Pt(9)
    styles.element.append(parse_xml(_TABLE))


def blank_document(paper: str, footer: str) -> Document:
    """`footer` stands on every page, beside its number."""
    document = docx.Document()
    _set_styles(document)
    for mode in document.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")  # or Word opens it in Compatibility Mode
    section, (width, height) = document.sections[0], _PAPERS[paper]
    section.page_width, section.page_height = Mm(width), Mm(height)
    section.left_margin = section.right_margin = Mm((width - 10 * TEXT_WIDTH) / 2)
    section.top_margin, section.bottom_margin, section.footer_distance = Mm(18), Mm(20), Mm(10)
    stops = _paragraph_style(document, "Footer").paragraph_format.tab_stops
    stops.clear_all()
    stops.add_tab_stop(Cm(TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT)
    line = section.footer.paragraphs[0]
    line.add_run(f"{footer}\tPage ")
    add_field(line, "PAGE", "1")
    line.add_run(" of ")
    add_field(line, "NUMPAGES", "1")
    return document
