"""What every answer carries, and answers other than pages."""

import json
from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from starlette.responses import JSONResponse, Response, StreamingResponse

PROTECTIONS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
}


class JsonReply(JSONResponse):
    def render(self, content: Any) -> bytes:
        # An error may quote a request's lone surrogate, which UTF-8 cannot carry.
        return json.dumps(content, ensure_ascii=False, allow_nan=False).encode(errors="replace")


def download(content: bytes, name: str, media_type: str = "application/octet-stream") -> Response:
    """Returns a file as a download, so that a browser never runs it as a page of this site."""
    return Response(content, media_type=media_type, headers=_attachment(name))


def streamed_download(pieces: Iterator[bytes], name: str, media_type: str) -> Response:
    return StreamingResponse(pieces, media_type=media_type, headers=_attachment(name))


def _attachment(name: str) -> dict[str, str]:
    return {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
