"""One sort of work for the page, which drops what the page no longer waits for."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

from encodercad.workers import T, Worker

PATIENCE = 2.0
"""Seconds for overtaken work to reach a checkpoint. After that a new process is quicker, despite its imports."""


class PageWorker(Worker):
    def __init__(self) -> None:
        self._turn = asyncio.Lock()
        self._thread = ThreadPoolExecutor(1)

    def warm_up(self) -> Future[None]:
        """Start a process if there is none, once any overtaken work has ended or lost its own."""
        return self._thread.submit(self._start_if_dead)

    async def run(self, work: Callable[..., T], *arguments: object) -> T:
        """The result of `work(*arguments)`. Cancelling this drops the work, whether it waits or runs."""
        async with self._turn:
            await asyncio.wrap_future(self.warm_up())
            result = self._thread.submit(self.call, work, *arguments)
            try:
                return await asyncio.wrap_future(result)
            except asyncio.CancelledError:
                self.interrupt()
                deadline = threading.Timer(PATIENCE, self.kill)
                deadline.start()
                result.add_done_callback(lambda _: deadline.cancel())
                raise

    def close(self) -> None:
        self.kill()
        self._thread.submit(self.end).result()

    def _start_if_dead(self) -> None:
        if not self.is_alive:
            self.start()
