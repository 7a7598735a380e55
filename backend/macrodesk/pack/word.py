"""The pack as a Word document, in named styles that a bank can change."""

import base64
import io
from typing import Any

import docx as python_docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Mm, Pt, RGBColor

from macrodesk.charts.style import GRID, MUTED
from macrodesk.pack.document import Document, Grid
from macrodesk.pack.drawing import WIDTH, picture

_CAVEAT, _TABLE = "#9a3412", "Light List"


def docx(document: Document) -> bytes:
    file: Any = python_docx.Document()
    page, bank = file.sections[0], document.bank
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(20)
    _set_styles(file, document)
    properties = file.core_properties
    properties.title, properties.author, properties.comments = document.title, bank.name, ""
    properties.language = document.language
    footer = page.footer.paragraphs[0]
    footer.text, footer.alignment = f"{document.mark}   ", WD_ALIGN_PARAGRAPH.RIGHT
    footer._p.append(OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))
    if bank.logo:
        file.add_picture(io.BytesIO(base64.b64decode(bank.logo)), height=Mm(12))
    file.add_paragraph(document.title, "Title")
    file.add_paragraph(" · ".join(filter(None, [bank.name, document.subtitle])), "Subtitle")
    for place, section in enumerate(document.sections):
        file.add_heading(section.title).paragraph_format.page_break_before = place == 1
        for style, texts in (("Normal", section.text), ("Caveat", section.caveats)):
            for each in texts:
                file.add_paragraph(each, style)
        for part in section.parts:
            if isinstance(part, Grid):
                _add_table(file, part)
            else:
                shape = file.add_picture(
                    io.BytesIO(picture(part.plots, document, "png")), Inches(WIDTH)
                )
                shape._inline.docPr.set("descr", "; ".join(each.title for each in part.plots))
    file.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _set_styles(file: Any, document: Document) -> None:
    main = document.bank.colour
    looks = {
        "Normal": (10, None),
        "Title": (20, main),
        "Subtitle": (10, MUTED),
        "Heading 1": (14, main),
        "Caption": (9, main),
        "Caveat": (9, _CAVEAT),
        "Table text": (8.5, None),
        "Table minor": (8.5, MUTED),
    }
    for name, (size, colour) in looks.items():
        if name not in file.styles:
            file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = file.styles["Normal"]
        style = file.styles[name]
        style.font.size, style.font.italic = Pt(size), False
        style.paragraph_format.space_after = Pt(0 if name.startswith("Table") else 5)
        style.paragraph_format.line_spacing = 1.05
        if colour:
            style.font.color.rgb = RGBColor.from_string(colour[1:])
    for each in file.styles[_TABLE].element.xpath(
        ".//w:shd | .//w:tblBorders/* | .//w:tcBorders/*"
    ):
        key, colour = ("fill", main) if each.tag == qn("w:shd") else ("color", GRID)
        for themed in [name for name in each.attrib if "theme" in name]:
            del each.attrib[themed]
        each.set(qn(f"w:{key}"), colour[1:])
    file.styles["Normal"].font.name = "Calibri"
    language = OxmlElement("w:lang", {qn("w:val"): document.language})
    file.styles["Normal"].element.get_or_add_rPr().append(language)
    file.styles["Caption"].paragraph_format.keep_with_next = True
    file.styles["Caption"].paragraph_format.space_before = Pt(8)


def _add_table(file: Any, grid: Grid) -> None:
    file.add_paragraph(grid.title, "Caption")
    count = len(grid.header)
    # By their ids, since finding a style for each cell takes longer than all the rest.
    usual, minor = (file.styles[each].style_id for each in ("Table text", "Table minor"))
    table = file.add_table(len(grid.rows) + 1, count, _TABLE)
    table.autofit, widths = False, grid.shares()
    for column, share in zip(table.columns, widths, strict=True):
        column.width = Inches(WIDTH * share)
    for y, (row, texts) in enumerate(zip(table.rows, [grid.header, *grid.rows], strict=True)):
        for x, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            paragraph, cell.width = cell.paragraphs[0], Inches(WIDTH * widths[x])
            paragraph._p.style = minor if y - 1 in grid.minor else usual
            paragraph.alignment = None if x < grid.words else WD_ALIGN_PARAGRAPH.RIGHT
            paragraph.paragraph_format.keep_with_next = y < len(grid.rows) <= 14
            paragraph.add_run(text).bold = not y
        row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
    table.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
    file.add_paragraph(grid.note, "Table minor")
