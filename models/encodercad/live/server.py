"""The server. It answers only its own page on this machine, and takes no path from it."""

import asyncio
import hashlib
import os
import secrets
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic import BaseModel, ValidationError

from encodercad import __version__
from encodercad.export.html.page import render
from encodercad.live import views
from encodercad.live.form import Form, FormError, blank_name, starting_specs
from encodercad.live.spec_file import SpecFile
from encodercad.spec.errors import SpecError
from encodercad.spec.reader import MOST_BYTES, kind_of, validate_content
from encodercad.spec.syntax import value_text
from encodercad.terminal import described
from encodercad.workers import T, Worker, WorkError

LOOPBACK = "127.0.0.1"
PATIENCE = 2.0
"""Seconds for overtaken work to reach a checkpoint. After that a new process is quicker, despite its imports."""
_VIEWS = {view.__name__: view for view in (views.verdict, views.suggestions, views.pictures, views.pack)}
_NO_UNPACKING = {"auto_decompress": False}
_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'nonce-{nonce}'; img-src data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def run_server(first: SpecFile | str, port: int, announce: Callable[[str], None]) -> None:
    """Serve until Ctrl-C. The page opens with `first`, which is the user's file or the name of a preset."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # as tidy an end as Ctrl-C
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise OSError(f"Port {port} cannot be opened: {reason}. Give another with --port, or 0 for any") from None
    address = f"http://{LOOPBACK}:{listener.getsockname()[1]}/"
    with (
        listener,
        tempfile.TemporaryDirectory(prefix="encodercad-") as scratch,
        closing(_Page(first, address, Path(scratch))) as page,
    ):
        app = web.Application(client_max_size=MOST_BYTES, middlewares=[page.guard], handler_args=_NO_UNPACKING)
        app.add_routes([web.get("/", page.whole), web.post("/{question:[a-z]+}", page.answer)])
        announce(address)
        has_screen = sys.platform in ("win32", "darwin") or any(map(os.getenv, ("DISPLAY", "WAYLAND_DISPLAY")))
        if has_screen and sys.stdout.isatty():  # else Python would start a text browser in our terminal
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        # The page hangs up on a request that a newer edit has overtaken, which cancels its handler and so its work.
        web.run_app(app, sock=listener, handler_cancellation=True, access_log=None, shutdown_timeout=0.1, print=None)
    raise KeyboardInterrupt  # `run_app` has taken the one that ended it


class PageWorker(Worker):
    """One sort of work for the page, which drops what the page no longer waits for."""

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


class _Request(BaseModel):
    """A starting spec's name, the form's texts, the keys that were typed in, and the revision of the user's file."""

    start: str
    texts: dict[str, str] = {}
    keep: list[str] = []
    revision: str = ""


class _Page:
    def __init__(self, first: SpecFile | str, address: str, scratch: Path) -> None:
        self._address = address
        self._scratch = scratch
        self._file = first if isinstance(first, SpecFile) else None
        # With its folder, a file's name cannot be taken for that of a preset.
        self._first = first if isinstance(first, str) else f"./{first.path.name}"
        self._starts = ({self._first: self._file.read()[0]} if self._file else {}) | starting_specs()
        # One process for each view, so that no slow answer delays a quick one, and no edit drops a download.
        self._workers: dict[str, PageWorker] = defaultdict(PageWorker)
        self._workers["verdict"].warm_up()
        self._workers["pictures"].warm_up()

    def close(self) -> None:
        for worker in self._workers.values():
            worker.close()

    @web.middleware
    async def guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        """Another site can make the browser send requests here, even under a name of its own that leads to loopback."""
        hosts = {f"{name}:{urlsplit(self._address).port}".removesuffix(":80") for name in (LOOPBACK, "localhost")}
        host = request.headers.get("Host", "").lower()
        if host not in hosts or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            raise web.HTTPForbidden(text=f"This server answers only its own page, at {self._address}.")
        if request.method == "POST" and request.content_type != "application/json":
            raise web.HTTPUnsupportedMediaType(text="A request must be application/json.")
        response = await handler(request)
        response.headers.update({"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"})
        return response

    async def whole(self, _request: web.Request) -> web.Response:
        """`file_id` tells a link to this very file from a link to someone else's file of the same name."""
        nonce = secrets.token_urlsafe()
        where = f"{socket.gethostname()}:{self._file.path.resolve()}" if self._file else ""
        file_id = where and hashlib.sha256(os.fsencode(where)).hexdigest()[:8]
        context = {"starts": list(self._starts), "first": self._first, "file_id": file_id}
        html = render(__package__, "page.html", version=__version__, nonce=nonce, **context)
        headers = {"Content-Security-Policy": _POLICY.format(nonce=nonce)}
        return web.Response(body=html.encode("utf-8", "replace"), content_type="text/html", headers=headers)

    async def answer(self, request: web.Request) -> web.Response:
        try:
            sent = _Request.model_validate_json(await request.read())
            answer = await self._answer(request.match_info["question"], sent)
        except ValidationError:
            raise web.HTTPBadRequest(text="A request is JSON: a start, and any texts, keep and revision.") from None
        except SpecError as error:  # an ordinary step while typing, and so no HTTP error
            said = ((each.key, ". ".join(filter(None, (each.message, each.advice)))) for each in error.problems)
            answer = {"errors": [{"key": key, "message": message} for key, message in said]}
        except FormError as error:
            raise web.HTTPBadRequest(text=str(error)) from None
        except (WorkError, OSError) as error:
            raise web.HTTPInternalServerError(text=described(error)) from None
        if isinstance(answer, bytes):
            return web.Response(body=answer, content_type="application/zip")
        return web.json_response({"html": answer} if isinstance(answer, str) else answer)

    async def _answer(self, question: str, sent: _Request) -> dict[str, Any] | str | bytes:
        """Data, a piece of the page, or a ZIP file."""
        if sent.start not in self._starts:
            raise FormError("The server has no such spec to start from.")
        file = self._file if sent.start == self._first else None
        form = Form(self._starts[sent.start], sent.texts)
        if question == "save":
            if not file:
                raise FormError("Only the file that was given to serve can be saved.")
            file.save(sent.texts, sent.revision)
        if question in ("start", "save"):
            return self._start(sent.start, file)
        if question == "form":
            return render(__package__, "form.html", value_text=value_text, form=form)
        if question not in _VIEWS:
            raise web.HTTPNotFound
        document = form.document()
        validate_content(document)
        arguments = {"suggestions": (sent.keep,), "pack": (self._scratch,)}.get(question, ())
        return await self._workers[question].run(_VIEWS[question], document, *arguments)

    def _start(self, name: str, file: SpecFile | None) -> dict[str, Any]:
        """The texts of a starting spec. The user's file is read again, and gets the revision that Save asks for."""
        start, revision = file.read() if file else (self._starts[name], None)
        if file:
            validate_content(start)
        self._starts[name] = start
        return {"texts": Form.filled_from(start).texts, "revision": revision, "blank": blank_name(kind_of(start))}
