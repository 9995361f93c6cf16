"""Listening."""

import socket
from contextlib import suppress
from ipaddress import ip_address
from multiprocessing import active_children

import uvicorn

from adapters.files.keys import SigningKey
from adapters.usecases.office import Office
from adapters.web.app import create_app
from domain.problems import Refused


def listen(host: str, port: int, proxy: str | None = None) -> socket.socket:
    """Opens the server's socket.

    Port 0 takes any that is free. An address off loopback needs a `proxy`, since the server speaks plain HTTP.
    """
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        address = socket.getaddrinfo(host or None, port, family, flags=socket.AI_PASSIVE)[0][4][0]
        if not (proxy or ip_address(address).is_loopback):
            raise Refused.because(
                "passwords would cross the network unencrypted; put a proxy that ends TLS in front, and give --proxy",
                "パスワードが暗号化されずに流れます。TLS のプロキシを前に置き、--proxy で指定してください",
                field="host",
            )
        listener = socket.create_server((address, port), family=family)
    except (OSError, ValueError) as error:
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


def server_for(office: Office, key: SigningKey | None = None, proxy: str | None = None) -> uvicorn.Server:
    app = create_app(office, key)
    return uvicorn.Server(
        uvicorn.Config(app, log_level="warning", server_header=False, ws="none", forwarded_allow_ips=proxy)
    )


def serve(office: Office, listener: socket.socket, key: SigningKey | None = None, proxy: str | None = None) -> None:
    """Serves until it is interrupted."""
    with suppress(KeyboardInterrupt):
        server_for(office, key, proxy).run([listener])
    for process in active_children():  # A job that is cut short leaves nothing half done.
        process.terminate()
