"""The manual, served from the installation itself. It holds nothing of the bank's."""

import html
import re
from itertools import pairwise

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse, HTMLResponse
from markdown_it import MarkdownIt

from macrodesk.resources import DOCS
from macrodesk.service.lookup import NotFoundError

router = APIRouter(include_in_schema=False)

_PAGE = """<!doctype html><html lang="en"><meta charset="utf-8"><title>{title} · Macrodesk</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<style>
body {{ max-width: 56rem; margin: 2rem auto; padding: 0 1.5rem; color: #1c2733;
  font: 16px/1.55 system-ui, sans-serif; }}
a {{ color: #0068a5; }} img {{ max-width: 100%; }} table {{ border-collapse: collapse; }}
td, th {{ padding: .35rem .6rem; border-bottom: 1px solid #d9dee5; text-align: left; }}
pre {{ padding: .8rem; white-space: pre-wrap; background: #f3f5f8; }}
</style><nav><a href="/">Macrodesk</a> · <a href="/help/README.md">All of the help</a></nav>
<main>{body}</main></html>"""


@router.get("/help/{name:path}")
def get_help(name: str) -> Response:
    pages = {
        p.relative_to(DOCS).as_posix(): p for p in DOCS.rglob("*") if p.suffix in (".md", ".png")
    }
    if (path := pages.get(name or "README.md")) is None:
        raise NotFoundError("The help has no such page.")
    if path.suffix == ".png":
        return FileResponse(path)
    markdown, text = (
        MarkdownIt("commonmark", {"html": False}).enable("table"),
        path.read_text("utf-8"),
    )
    tokens = markdown.parse(text)
    for token, words in pairwise(tokens):
        if token.type == "heading_open":
            token.attrSet("id", re.sub(r"[^\w -]", "", words.content.lower()).replace(" ", "-"))
    body = markdown.renderer.render(tokens, markdown.options, {})
    return HTMLResponse(_PAGE.format(title=html.escape(tokens[1].content), body=body))
