"""The pack as PowerPoint slides, whose charts hold their own numbers and can be edited there."""

import base64
import copy
import io
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
from pptx import Presentation
from pptx.chart.data import CategoryChartData
from pptx.chart.xlsx import CategoryWorkbookWriter
from pptx.dml.color import RGBColor
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LEGEND_POSITION,
    XL_TICK_LABEL_POSITION,
)
from pptx.enum.dml import MSO_LINE
from pptx.enum.text import PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Inches, Pt

from macrodesk.charts.style import GRID, INK, MUTED
from macrodesk.pack.document import Document, Grid, Plot

Item = TypeVar("Item")

_WIDTH, _HEIGHT, _MARGIN, _TOP = 13.333, 7.5, 0.6, 1.3
_INNER = _WIDTH - 2 * _MARGIN
# What fits on a slide, in lines of text and of a table.
_LINES, _ROWS = 15, 15
_TITLE, _WITH_TEXT, _TITLE_ONLY = 0, 1, 5
_FAN = {"5%": 0, "5-20%": 1, "20-35%": 2, "35-65%": 3, "65-80%": 2, "80-95%": 1}
_GROUPS = {
    "areaChart": '<c:grouping val="stacked"/><c:varyColors val="0"/>',
    "barChart": '<c:barDir val="col"/><c:grouping val="stacked"/><c:varyColors val="0"/>',
}


def pptx(document: Document) -> bytes:
    deck: Any = Presentation()
    deck.slide_width, deck.slide_height = Inches(_WIDTH), Inches(_HEIGHT)
    deck.core_properties.title, deck.core_properties.author = document.title, document.bank.name
    first = _slide(deck, document, document.title, _TITLE)
    _place(first.shapes.title, 2.4, 1.4)
    _fill(
        _place(first.placeholders[1], 3.8, 1.5).text_frame,
        [document.bank.name, document.subtitle],
        20,
        MUTED,
    )
    if logo := document.bank.logo:
        first.shapes.add_picture(
            io.BytesIO(base64.b64decode(logo)), Inches(_MARGIN), Inches(1), height=Inches(1)
        )
    for section in document.sections:
        texts = [(each, INK) for each in section.text] + [
            (each, "#9a3412") for each in section.caveats
        ]
        for some in _pages(texts, [1.5 + len(text) // 105 for text, _ in texts], _LINES):
            frame = _place(
                _slide(deck, document, section.title, _WITH_TEXT).placeholders[1], _TOP, 5.5
            ).text_frame
            _fill(frame, [text for text, _ in some], 18, INK)
            for paragraph, (_, colour) in zip(frame.paragraphs, some, strict=True):
                paragraph.runs[0].font.color.rgb, paragraph.space_after = _rgb(colour), Pt(8)
        for part in section.parts:
            if isinstance(part, Grid):
                _add_tables(deck, document, part)
                continue
            slide, width = _slide(deck, document, section.title), _INNER / len(part.plots)
            for place, plot in enumerate(part.plots):
                _add_chart(slide, plot, _MARGIN + place * width, width)
    deck.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _slide(deck: Any, document: Document, title: str, layout: int = _TITLE_ONLY) -> Any:
    slide = deck.slides.add_slide(deck.slide_layouts[layout])
    _fill(_place(slide.shapes.title, 0.3, 0.9).text_frame, [title], 26, document.bank.colour, True)
    footer = _place(slide.shapes.add_textbox(0, 0, 0, 0), _HEIGHT - 0.5, 0.3).text_frame
    _fill(footer, [f"{document.mark}   {len(deck.slides)}"], 11, MUTED)
    footer.word_wrap, footer.paragraphs[0].alignment = True, PP_ALIGN.RIGHT
    return slide


def _place(shape: Any, top: float, height: float) -> Any:
    shape.left, shape.top, shape.width, shape.height = map(Inches, (_MARGIN, top, _INNER, height))
    return shape


def _fill(frame: Any, texts: Sequence[str], size: float, colour: str, bold: bool = False) -> None:
    for place, text in enumerate(texts):
        paragraph = frame.add_paragraph() if place else frame.paragraphs[0]
        run, paragraph.alignment = paragraph.add_run(), PP_ALIGN.LEFT
        run.text, run.font.size, run.font.bold = text or " ", Pt(size), bold
        run.font.color.rgb = _rgb(colour)


def _pages(items: Sequence[Item], sizes: Sequence[float], room: float) -> Iterator[list[Item]]:
    page, used = list[Item](), 0.0
    for item, size in zip(items, sizes, strict=True):
        if page and used + size > room:
            yield page
            page, used = [], 0.0
        page, used = [*page, item], used + size
    yield from [page] * bool(page)


def _add_tables(deck: Any, document: Document, grid: Grid) -> None:
    shares = grid.shares()
    lines = [
        1 + 0.65 * max(int(len(c) / (140 * s)) for c, s in zip(row, shares, strict=True))
        for row in grid.rows
    ]
    # A minor row stays on the slide of the row that it belongs to.
    blocks = list[list[int]]()
    for y in range(len(lines)):
        if y not in grid.minor or not blocks or len(blocks[-1]) == _ROWS:
            blocks.append([])
        blocks[-1].append(y)
    for page in _pages(blocks, [sum(lines[y] for y in each) for each in blocks], _ROWS):
        some = [(y, grid.rows[y]) for block in page for y in block]
        slide = _slide(deck, document, grid.title)
        size = (Inches(each) for each in (_MARGIN, _TOP, _INNER, 0.33 * (len(some) + 1)))
        table = slide.shapes.add_table(len(some) + 1, len(shares), *size).table
        for column, share in zip(table.columns, shares, strict=True):
            column.width = Inches(_INNER * share)
        for row, (y, texts) in zip(table.rows, [(-1, grid.header), *some], strict=True):
            for x, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                colour = "#ffffff" if y < 0 else MUTED if y in grid.minor else INK
                _fill(cell.text_frame, [text], 12, colour, y < 0)
                cell.text_frame.paragraphs[0].alignment = (
                    PP_ALIGN.LEFT if x < grid.words else PP_ALIGN.RIGHT
                )
                cell.fill.solid()
                cell.fill.fore_color.rgb = _rgb(
                    document.bank.colour if y < 0 else "#ffffff" if y in grid.minor else "#f3f5f8"
                )
        if grid.note:
            note = _place(slide.shapes.add_textbox(0, 0, 0, 0), _HEIGHT - 0.8, 0.3).text_frame
            note.word_wrap = True
            _fill(note, [grid.note], 11, MUTED)


class _TextWriter(CategoryWorkbookWriter):
    """For the workbook behind a chart, in which a label that starts with = must stay text."""

    def _populate_worksheet(self, workbook: Any, worksheet: Any) -> None:
        worksheet.strings_to_formulas = worksheet.strings_to_urls = False
        worksheet.add_write_handler(str, lambda sheet, *given: sheet.write_string(*given))
        super()._populate_worksheet(workbook, worksheet)  # type: ignore[no-untyped-call]


class _ChartData(CategoryChartData):
    @property
    def _workbook_writer(self) -> _TextWriter:
        return _TextWriter(self)  # type: ignore[no-untyped-call]


def _series_of(plot: Plot) -> list[tuple[str, str, Sequence[float | None], str, bool]]:
    """Group, name, values, colour and whether it is dashed. A fan is its bands' widths, stacked on
    an unseen lower edge, since office programs paint overlapping areas in opposite orders."""
    bands, found = [each for each in plot.traces if each.kind == "band"], []
    lines = [each.values for each in plot.traces if each.kind == "line"]
    edges = [*(each.low for each in bands), *(each.values for each in reversed(bands))]
    below = np.zeros(len(plot.periods))
    for (name, depth), edge in zip(_FAN.items(), edges, strict=False):
        # Where the fan has no width, it follows the data.
        known = np.array(
            [
                next((v for v in each if v is not None), 0.0)
                for each in zip(edge, *lines, strict=True)
            ]
        )
        hue = bytes.fromhex(bands[0].colour[1:])
        tint = bytes(round(255 + (part - 255) * (1 - 0.83**depth)) for part in hue)
        found.append(
            ("areaChart", name, (known - below).tolist(), f"#{tint.hex()}" * bool(depth), False)
        )
        below = known
    groups = {"bars": "barChart", "line": "lineChart"}
    return found + [
        (groups[e.kind], e.name, e.values, e.colour, e.is_dashed)
        for e in plot.traces
        if e.kind in groups
    ]


def _add_chart(slide: Any, plot: Plot, left: float, width: float) -> None:
    data: Any = _ChartData()  # type: ignore[no-untyped-call]
    data.categories, series = plot.periods, _series_of(plot)
    for _, name, values, _, _ in series:
        data.add_series(name, values)
    size = (Inches(each) for each in (left, _TOP, width, _HEIGHT - _TOP - 0.6))
    chart = slide.shapes.add_chart(XL_CHART_TYPE.LINE, *size, data).chart
    chart.font.size, chart.has_legend = Pt(12), True
    chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.BOTTOM, False
    _fill(chart.chart_title.text_frame, [f"{plot.title} ({plot.unit})"], 14, INK, True)
    chart.category_axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    lines, groups = chart.plots[0]._element, dict[str, Any]()
    for drawn, (group, _, _, colour, is_dashed) in zip(
        list(chart.plots[0].series), series, strict=True
    ):
        if group == "lineChart":
            drawn.smooth, drawn.format.line.width = False, Pt(2.25)
            drawn.format.line.color.rgb = _rgb(colour)
            drawn.format.line.dash_style = MSO_LINE.DASH if is_dashed else MSO_LINE.SOLID
            continue
        fill, element = drawn.format.fill, drawn._element
        fill.background()
        if colour:
            fill.solid()
            fill.fore_color.rgb = _rgb(colour)
        for child in element.xpath("c:marker | c:smooth"):
            element.remove(child)
        if group == "barChart":
            element.find(qn("c:cat")).addprevious(_element("invertIfNegative", 0))
        if group not in groups:
            groups[group] = parse_xml(f"<c:{group} {nsdecls('c')}>{_GROUPS[group]}</c:{group}>")
            lines.addprevious(groups[group])
        groups[group].append(element)
    for name, group in groups.items():
        group.extend(
            [_element("gapWidth", 30), _element("overlap", 100)] if name == "barChart" else []
        )
        group.extend(copy.deepcopy(each) for each in lines.findall(qn("c:axId")))
    axis = chart.value_axis
    axis.major_gridlines.format.line.color.rgb = _rgb(GRID)
    axis.format.line.fill.background()
    if "areaChart" in groups:
        for place in reversed([i for i, each in enumerate(series) if each[0] == "areaChart"]):
            entry = parse_xml(f"<c:legendEntry {nsdecls('c')}/>")
            entry.extend([_element("idx", place), _element("delete", 1)])
            chart.legend._element.find(qn("c:legendPos")).addnext(entry)


def _element(name: str, value: int) -> Any:
    return parse_xml(f'<c:{name} {nsdecls("c")} val="{value}"/>')


def _rgb(colour: str) -> Any:
    return RGBColor.from_string(colour[1:])  # type: ignore[no-untyped-call]
