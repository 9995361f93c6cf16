"""Serves the clerks' manual, which is the Markdown in `docs/ja`."""

import re
from pathlib import Path

from fastapi import Response
from markdown_it import MarkdownIt

from adapters.web.http.guard import guarded_router
from adapters.web.http.rendering import page
from adapters.web.http.request import Calling
from domain.problems import NotFound

router = guarded_router(include_in_schema=False)

_FOLDER = Path(__file__).parents[3] / "docs" / "ja"
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


@router.get("/manual/{name}")
def manual_page(call: Calling, name: str) -> Response:
    heading, _, text = _file(_FOLDER, "*.md", name).read_text("utf-8").partition("\n")
    # A browser shows a line break as a space, which Japanese does not put between sentences.
    body = _MARKDOWN.render(re.sub("<!--.*-->", "", text)).replace("。\n", "。")
    return page(call, "manual.html", heading=heading.removeprefix("# "), body=body)


@router.get("/manual/images/{image}")
def manual_picture(call: Calling, image: str) -> Response:
    return Response(_file(_FOLDER / "images", "*.png", image).read_bytes(), media_type="image/png")


def _file(folder: Path, pattern: str, name: str) -> Path:
    for path in folder.glob(pattern):
        if path.name == name:
            return path
    raise NotFound.because("the manual has no such page", "手引きにこのページはありません")
