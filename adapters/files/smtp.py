"""Hands messages to the mail server that the environment names."""

import os
import smtplib
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from email.errors import MessageError
from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import formatdate, parseaddr
from ipaddress import ip_address
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from domain.problems import Refused

PATIENCE = 20
"""Seconds for each of the server's answers."""
_PORTS = {"smtp": 587, "smtps": 465}


class Mail(NamedTuple):
    to: str
    sender_name: str
    subject: str
    text: str
    key: str
    """The same in a message that is sent again, so that the reader's program can drop it."""
    file_name: str
    pdf: bytes


class Server:
    """It connects at the first message."""

    def __init__(self) -> None:
        try:
            self._url = urlsplit(os.environ.get("YAKKAN_SMTP", ""))
            self._host, self._port = self._url.hostname or "", self._url.port or _PORTS[self._url.scheme]
        except (ValueError, KeyError):
            self._host = ""
        if not self._host or self._url.scheme not in _PORTS:
            en = "must be smtp://USER:PASSWORD@HOST:PORT or smtps://…; write / ? # within it as %2F %3F %23"
            ja = "smtp://USER:PASSWORD@HOST:PORT か smtps://… の形で環境変数に設定してください"
            raise Refused.because(en, ja, field="YAKKAN_SMTP")
        self._name, sender = parseaddr(os.environ.get("YAKKAN_MAIL_FROM", ""))
        if not (address := _address(sender)):
            en, ja = "must be the address that mail comes from", "差出人のメールアドレスを環境変数に設定してください"
            raise Refused.because(en, ja, field="YAKKAN_MAIL_FROM")
        self._sender = address
        self._connection: smtplib.SMTP | None = None

    def send(self, mail: Mail) -> str | None:
        """Returns why it refused this one message, if it did. Raises `Refused` if it would take none."""
        if not (to := _address(mail.to)):
            return "not a valid address"
        with self._failing():
            self._connection = self._connection or self._connected()
            try:
                self._connection.send_message(self._message(mail, to), self._sender.addr_spec, [to.addr_spec])
            except smtplib.SMTPRecipientsRefused as refusal:
                return self._answer(*refusal.recipients[to.addr_spec])
            except smtplib.SMTPDataError as refusal:
                return self._answer(refusal.smtp_code, refusal.smtp_error)
        return None

    def close(self) -> None:
        if connection := self._connection:
            self._connection = None
            with suppress(OSError):
                connection.quit()
            connection.close()

    def _answer(self, code: int, words: bytes | str) -> str:
        self.close()  # Many servers hang up after a few refusals.
        text = words.decode(errors="replace") if isinstance(words, bytes) else words
        return f"{code} {' '.join(text.replace(chr(0), '').split())[:200]}"

    def _connected(self) -> smtplib.SMTP:
        """Connects and signs in. Off this machine, nothing is said before TLS."""
        context = ssl.create_default_context()
        if self._url.scheme == "smtps":
            self._connection = smtplib.SMTP_SSL(self._host, self._port, timeout=PATIENCE, context=context)
        else:
            self._connection = smtplib.SMTP(self._host, self._port, timeout=PATIENCE)
            if not is_loopback(self._host):
                self._connection.starttls(context=context)
        if self._url.username:
            self._connection.login(unquote(self._url.username), unquote(self._url.password or ""))
        return self._connection

    def _message(self, mail: Mail, to: Address) -> EmailMessage:
        message = EmailMessage(SMTP)
        message["From"] = Address(_one_line(self._name or mail.sender_name), addr_spec=self._sender.addr_spec)
        message["To"], message["Subject"], message["Date"] = to, _one_line(mail.subject), formatdate(localtime=True)
        message["Message-ID"] = f"<{mail.key}@{self._sender.domain}>"
        message.set_content(mail.text, cte="base64")
        message.add_attachment(mail.pdf, "application", "pdf", filename=mail.file_name)
        return message

    @contextmanager
    def _failing(self) -> Iterator[None]:
        try:
            yield
        except (OSError, UnicodeError) as error:
            raise Refused.because(
                f"the mail server {self._host}:{self._port} failed, and the rest waits for the next time: {error}",
                f"メールサーバー {self._host}:{self._port} に送信できません。残りは次回に送信します: {error}",
            ) from None


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ip_address(host).is_loopback
    return host == "localhost"


def _address(text: str) -> Address | None:
    with suppress(ValueError, IndexError, MessageError):
        return Address(addr_spec=text) if text.isascii() and "@" in text else None
    return None


def _one_line(text: str) -> str:
    return " ".join(text.split())
