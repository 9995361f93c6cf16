"""A real mail server on loopback, and an issuer with all that a statutory paper needs."""

import email
import email.policy
import socket
from contextlib import contextmanager

from aiosmtpd.controller import Controller

from tests.adapters.desk import ISSUER
from tests.adapters.printed import text_of

RETAILER = ISSUER | {
    "supplier": "tokyo-area-retailer",
    "date": "2026-10-01",
    "phone": "055-000-0000",
    "leak_phone": "055-000-9999",
    "retail_number": "A0000",
    "office_hours": "平日 9時～17時",
    "heat_value": "標準 45MJ/m³、最低 44MJ/m³、主成分はメタン",
    "pressure": "最高 2.5kPa、最低 1.0kPa",
    "gas_group": "13A",
    "general_terms": "見本ガス供給約款（窓口でご覧いただけます）",
}


class Inbox:
    def __init__(self):
        self.messages, self.unknown, self.room = [], set(), 1000

    async def handle_MAIL(self, server, session, envelope, address, options):  # noqa: N802
        envelope.mail_from = address
        return "250 OK" if len(self.messages) < self.room else "421 closing"

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        envelope.rcpt_tos.append(address)
        return "550 no such user" if address in self.unknown else "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    @property
    def addresses(self):
        return [message["To"] for message in self.messages]

    def pdf(self, place):
        return text_of(next(self.messages[place].iter_attachments()).get_content())


@contextmanager
def serving_mail(monkeypatch, login="", **options):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    server = Controller(inbox := Inbox(), "127.0.0.1", port, ready_timeout=30, **options)
    monkeypatch.setenv("YAKKAN_SMTP", f"smtp://{login}127.0.0.1:{port}")
    monkeypatch.setenv("YAKKAN_MAIL_FROM", "gas@example.com")
    server.start()
    try:
        yield inbox
    finally:
        server.stop()
