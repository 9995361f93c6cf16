"""Idempotency: a write that is sent again under the same key gets the first answer, and is not done again."""

import asyncio
from collections.abc import Awaitable, Callable
from datetime import timedelta
from typing import Any

from sqlalchemy import Row, select
from starlette.concurrency import run_in_threadpool
from starlette.responses import Response

from adapters.store import office_tables
from adapters.store.store import Store
from domain.problems import Conflict

KEPT = timedelta(days=7)
ABANDONED = timedelta(minutes=15)
"""An unanswered claim this old belongs to a server that was stopped."""
PATIENCE = 60
"""Seconds that a repeat waits for the first request's answer."""
_r = office_tables.replies.c


class Once:
    def __init__(self, store: Store, owner: str, key: str, fingerprint: str) -> None:
        self._store, self._fingerprint = store, fingerprint
        self._key = {"owner": owner, "key": key}
        self._mine = (_r.owner == owner) & (_r.key == key)

    async def answer(self, handle: Callable[[], Awaitable[Response]], *, done: Callable[[Response], bool]) -> Response:
        """Answers a request once for its key.

        An answer that is not `done` changed nothing, and leaves the key free for another try.
        """
        for _ in range(PATIENCE * 4):
            earlier = await run_in_threadpool(self._claim)
            if not earlier:
                return await self._first(handle, done)
            if earlier.fingerprint != self._fingerprint:
                en, ja = "was already used for another request", "別の内容のリクエストで使用済みです"
                raise Conflict.because(en, ja, field="Idempotency-Key")
            if earlier.status:
                headers = {"Idempotent-Replayed": "true"} | ({"Location": earlier.location} if earlier.location else {})
                return Response(earlier.body, earlier.status, headers, "application/json" if earlier.body else None)
            await asyncio.sleep(0.25)
        raise Conflict.because("the same request is still being worked on", "同じ操作を処理中です")

    async def _first(self, handle: Callable[[], Awaitable[Response]], done: Callable[[Response], bool]) -> Response:
        response = None
        try:
            response = await handle()
            return response
        finally:
            await run_in_threadpool(self._settle, response if response and done(response) else None)

    def _claim(self) -> Row[Any] | None:
        """Returns the earlier request, or None if the key is now this one's."""
        with office_tables.changing(self._store) as connection:
            abandoned = self._mine & _r.status.is_(None) & (_r.created_at < office_tables.ago(ABANDONED))
            connection.execute(
                office_tables.replies.delete().where(abandoned | (_r.created_at < office_tables.ago(KEPT)))
            )
            if not (earlier := connection.execute(select(office_tables.replies).where(self._mine)).first()):
                claim = {"fingerprint": self._fingerprint, "created_at": office_tables.now(), **self._key}
                connection.execute(office_tables.replies.insert().values(claim))
            return earlier

    def _settle(self, response: Response | None) -> None:
        with office_tables.changing(self._store) as connection:
            if response:
                kept = {"status": response.status_code, "location": response.headers.get("location")}
                connection.execute(office_tables.replies.update().where(self._mine).values(body=response.body, **kept))
            else:
                connection.execute(office_tables.replies.delete().where(self._mine))
