"""The pack as a typeset PDF, and as one HTML file."""

import base64
import io
import json
from pathlib import Path

import jinja2
import matplotlib as mpl
import typst
from PIL import Image

from macrodesk.pack.document import Document, Plots
from macrodesk.pack.drawing import picture

_TEMPLATES = Path(__file__).parent / "templates"


def pdf(document: Document) -> bytes:
    """In Matplotlib's own font, which has Cyrillic, Azerbaijani and Persian, on any server."""
    pictures = [
        [
            picture(each.plots, document, "svg").decode() if isinstance(each, Plots) else ""
            for each in section.parts
        ]
        for section in document.sections
    ]
    inputs = {
        "document": document.model_dump_json(),
        "pictures": json.dumps(pictures),
        "logo": _logo(document),
    }
    fonts = Path(mpl.get_data_path(), "fonts/ttf")
    return typst.compile(
        str(_TEMPLATES / "pack.typ"),
        root=str(_TEMPLATES),
        font_paths=[str(fonts)],
        ignore_system_fonts=True,
        sys_inputs=inputs,
    )


def html(document: Document) -> bytes:
    def address(part: Plots) -> str:
        return (
            "data:image/svg+xml;base64,"
            + base64.b64encode(picture(part.plots, document, "svg")).decode()
        )

    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    return templates.get_template("pack.html").render(doc=document, address=address).encode()


def _logo(document: Document) -> str:
    """Typst takes only text from outside, so the picture goes in an SVG."""
    if not (logo := document.bank.logo):
        return ""
    size = 'width="{}" height="{}"'.format(*Image.open(io.BytesIO(base64.b64decode(logo))).size)
    image = f'<image {size} href="data:image/png;base64,{logo}"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{image}</svg>'
