"""Joins typeset batches into one PDF as they come. pypdf's own writer would keep every page in memory."""

import io
from array import array
from collections.abc import Iterable
from typing import IO, Any

from adapters.files.documents.press import needs_the_extra

_CATALOG, _PAGES = 1, 2


class Binder:
    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._offsets, self._pages = file, array("Q", [0] * (_PAGES + 1)), array("Q")
        file.write(b"%PDF-1.7\n%\x80\x80\x80\x80\n")

    def add(self, batch: bytes) -> None:
        """Copies its pages, and every object that they refer to, under new numbers."""
        try:
            from pypdf import PdfReader
            from pypdf.generic import IndirectObject
        except ImportError:
            raise needs_the_extra() from None
        numbers, waiting = dict[int, int](), list[tuple[int, Any]]()

        def renumbered(part: Any) -> Any:
            if isinstance(part, IndirectObject):
                if part.idnum not in numbers:
                    numbers[part.idnum] = len(self._offsets)
                    self._offsets.append(0)
                    waiting.append((numbers[part.idnum], part.get_object()))
                return IndirectObject(numbers[part.idnum], 0, None)
            if isinstance(part, dict | list):
                for key, member in [*(part.items() if isinstance(part, dict) else enumerate(part))]:
                    part[key] = renumbered(member)
            return part

        for page in PdfReader(io.BytesIO(batch)).pages:
            numbers[page.raw_get("/Parent").idnum] = _PAGES
            self._pages.append(renumbered(page.indirect_reference).idnum)
        while waiting:
            number, content = waiting.pop()
            renumbered(content).write_to_stream(written := io.BytesIO())
            self._write(number, written.getvalue())

    def finish(self) -> None:
        kids = b" ".join(b"%d 0 R" % page for page in self._pages)
        self._write(_PAGES, b"<< /Type /Pages /Count %d /Kids [%s] >>" % (len(self._pages), kids))
        self._write(_CATALOG, b"<< /Type /Catalog /Pages %d 0 R >>" % _PAGES)
        start, size = self._file.tell(), len(self._offsets)
        self._file.write(b"xref\n0 %d\n0000000000 65535 f \n" % size)
        self._file.writelines(b"%010d 00000 n \n" % offset for offset in self._offsets[1:])
        self._file.write(b"trailer\n<< /Size %d /Root %d 0 R >>\nstartxref\n%d\n%%%%EOF\n" % (size, _CATALOG, start))

    def _write(self, number: int, content: bytes) -> None:
        self._offsets[number] = self._file.tell()
        self._file.write(b"%d 0 obj\n%s\nendobj\n" % (number, content))


def bind(batches: Iterable[bytes]) -> bytes:
    binder = Binder(file := io.BytesIO())
    for batch in batches:
        binder.add(batch)
    binder.finish()
    return file.getvalue()
