"""Listening."""

import socket
from contextlib import suppress
from multiprocessing import active_children

import uvicorn

from adapters.files.keys import SigningKey
from adapters.usecases.office import Office
from adapters.web.app import create_app
from domain.problems import Refused


def listen(host: str, port: int) -> socket.socket:
    """Port 0 takes any that is free."""
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise Refused.because(
            f"cannot listen on {host}, port {port} ({cause})", f"{host} のポート {port} で待ち受けできません（{cause}）"
        ) from None
    # Connections inherit this. Without it, each reply's body waits 40 ms for the headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def server_for(office: Office, key: SigningKey | None = None) -> uvicorn.Server:
    return uvicorn.Server(uvicorn.Config(create_app(office, key), log_level="warning", server_header=False, ws="none"))


def serve(office: Office, listener: socket.socket, key: SigningKey | None = None) -> None:
    """Until it is interrupted."""
    with suppress(KeyboardInterrupt):
        server_for(office, key).run([listener])
    for process in active_children():  # A job that is cut short leaves nothing half done.
        process.terminate()
