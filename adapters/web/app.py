"""The one place that wires the server together."""

import mimetypes
from pathlib import Path

from fastapi import FastAPI
from starlette.datastructures import MutableHeaders
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from adapters.files.keys import SigningKey
from adapters.usecases.office import Office
from adapters.version import VERSION
from adapters.web import api, pages
from adapters.web.http import errors
from adapters.web.http.addresses import segmented
from adapters.web.http.responses import PROTECTIONS
from adapters.web.site import Site


def create_app(office: Office, key: SigningKey | None = None) -> FastAPI:
    """Builds the server.

    Each request works in a copy of `office`, under its own user's name. `key` signs dossiers and the head.
    """
    app = FastAPI(
        title="yakkan",
        version=VERSION,
        description=api.DESCRIPTION,
        openapi_url="/api/openapi.json",
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.site = Site(office, key)
    for router in (*api.ROUTERS, *pages.ROUTERS):
        app.include_router(router)
    # Windows takes these from its registry, which may call a script plain text. A browser would not run it then.
    for ending, kind in {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}.items():
        mimetypes.add_type(kind, ending)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    app.add_middleware(_Edge)
    errors.install(app)
    return app


class _Edge:
    """Keeps the path's segments apart on the way in, and sets the browser's protections on the way out."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def protected(message: Message) -> None:
            if message["type"] == "http.response.start":
                caching = "no-cache" if scope["path"].startswith("/static/") else "no-store"
                MutableHeaders(scope=message).update({**PROTECTIONS, "Cache-Control": caching})
            await send(message)

        if scope["type"] == "http":
            scope["path"] = segmented(scope)
        await self._app(scope, receive, protected)
