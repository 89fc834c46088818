"""The report as a PDF. ReportLab needs no screen and no system library, as Qt would."""

import io
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from workbench.analysis.report.document import Block, Bullets, Heading, Paragraph, Report, Table

_MARGIN = 54
_WIDTH = A4[0] - 2 * _MARGIN - 12
_REGULAR, _BOLD = "DejaVuSans", "DejaVuSans-Bold"
_INK, _GREY, _BLUE = HexColor("#1b2530"), HexColor("#55616d"), HexColor("#0b4f79")
_CELL_SIZE, _CELL_PADDING = 8, 4
_MOST_COLUMNS = 12  # a wider table continues below, with its first column repeated
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"fontName": _BOLD, "fontSize": 15, "leading": 20},
    "heading": {"fontName": _BOLD, "fontSize": 12, "textColor": _BLUE, "spaceBefore": 14},
    "minor": {"fontName": _BOLD, "spaceBefore": 6},
    "headline": {"fontName": _BOLD, "fontSize": 12, "leading": 17},
    "text": {},
    "bullet": {"leftIndent": 12, "spaceAfter": 3, "bulletFontName": _REGULAR},
    "caption": {"fontSize": 8, "leading": 11, "textColor": _GREY},
    "cell": {"fontSize": _CELL_SIZE, "leading": 10},
    "cell-right": {"fontSize": _CELL_SIZE, "leading": 10, "alignment": 2},
}


def render_pdf(report: Report) -> bytes:
    _register_fonts()
    story: list[platypus.Flowable] = [
        _text(report.title, "title"),
        _text(report.subtitle, "caption"),
    ]
    if report.banner:
        story.append(_box([_text(report.banner)], "#fdebd8"))
    story.append(_box([_text(report.headline, "headline"), *map(_text, report.lead)], "#eaf3f9"))
    headings: list[platypus.Flowable] = []
    for block in report.blocks:
        if isinstance(block, Heading):
            headings.append(_text(block.text, "minor" if block.minor else "heading"))
            continue
        for flowables in _flowables(block):
            story.append(platypus.KeepTogether([*headings, *flowables]))
            headings = []

    def footer(canvas: Canvas, _: object) -> None:
        canvas.setFont(_REGULAR, 7.5)
        canvas.setFillColor(_GREY)
        canvas.drawString(
            _MARGIN + 6, 30, "SIMULATED DATA. " * bool(report.banner) + report.subtitle
        )
        canvas.drawRightString(A4[0] - _MARGIN - 6, 30, str(canvas.getPageNumber()))

    output = io.BytesIO()
    margins: dict[str, Any] = {
        f"{side}Margin": _MARGIN for side in ("left", "right", "top", "bottom")
    }
    document = platypus.SimpleDocTemplate(
        output, pagesize=A4, title=report.title, author="", **margins
    )
    document.build(story, onFirstPage=footer, onLaterPages=footer)
    return output.getvalue()


@cache
def _register_fonts() -> None:
    """Matplotlib ships DejaVu, which has the accents that PDF's built-in fonts lack."""
    for name in (_REGULAR, _BOLD):
        file = Path(matplotlib.get_data_path(), "fonts", "ttf", f"{name}.ttf")
        pdfmetrics.registerFont(TTFont(name, str(file)))


def _text(text: str, style: str = "text", bullet: str | None = None) -> platypus.Paragraph:
    usual: dict[str, Any] = {
        "fontName": _REGULAR,
        "fontSize": 9,
        "leading": 13.5,
        "spaceAfter": 6,
        "textColor": _INK,
    }
    return platypus.Paragraph(escape(text), ParagraphStyle(style, **usual | _STYLES[style]), bullet)


def _box(content: list[platypus.Paragraph], colour: str) -> platypus.Table:
    style: list[Any] = [("BACKGROUND", (0, 0), (-1, -1), HexColor(colour))]
    style += [
        (f"{side}PADDING", (0, 0), (-1, -1), 9) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")
    ]
    return platypus.Table([[content]], [_WIDTH], style=style, spaceAfter=8)


def _flowables(block: Block) -> Iterator[list[platypus.Flowable]]:
    """Groups that should not be split across pages."""
    if isinstance(block, Paragraph | Heading):
        yield [_text(block.text)]
    elif isinstance(block, Bullets):
        for item in block.items:
            yield [_text(item, "bullet", "•")]
    elif isinstance(block, Table):
        for start in range(1, len(block.headings), _MOST_COLUMNS - 1):
            columns = [0, *range(start, len(block.headings))][:_MOST_COLUMNS]
            caption = block.caption if start == 1 else "The same table, continued."
            yield [_text(caption, "caption"), _table(block, columns)]
    else:
        picture = platypus.Image(io.BytesIO(block.png), _WIDTH, _WIDTH, kind="proportional")
        yield [picture, _text(block.caption, "caption")]


def _table(table: Table, columns: list[int]) -> platypus.Table:
    rows = [[str(row[c]) for c in columns] for row in (table.headings, *table.rows)]
    numeric = [table.numeric[c] for c in columns]
    widths = []
    for heading, *cells in zip(*rows, strict=True):
        texts = (*heading.split(), *cells)
        longest = max(pdfmetrics.stringWidth(text, _REGULAR, _CELL_SIZE) for text in texts)
        widths.append(longest + 2 * _CELL_PADDING + 1)
    while (spare := _WIDTH - sum(widths)) < 0:  # long names wrap; numbers never do
        widths[widths.index(max(widths))] -= min(-spare + 0.01, 10)
    widths = [width + min(spare / len(widths), 22) for width in widths]
    style: list[Any] = [
        ("LINEBELOW", (0, 1), (-1, -1), 0.3, HexColor("#dde3e8")),
        ("LINEBELOW", (0, 0), (-1, 0), 0.6, _INK),
        *((f"{side}PADDING", (0, 0), (-1, -1), _CELL_PADDING) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 2.5) for side in ("TOP", "BOTTOM")),
    ]
    cells_of = [
        [
            _text(text, "cell-right" if right else "cell")
            for text, right in zip(row, numeric, strict=True)
        ]
        for row in rows
    ]
    return platypus.Table(cells_of, widths, style=style, repeatRows=1, hAlign="LEFT", spaceAfter=12)
