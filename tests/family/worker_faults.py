"""Copied to `sitecustomize.py`, this runs in each family worker. It logs the work, and plants faults by name."""

import ctypes
import errno
import os
import signal
import sys
import time
from pathlib import Path

HERE = Path(__file__).parent


def log(kind, text):
    with (HERE / f"{kind}.log").open("a", encoding="utf-8") as file:
        file.write(f"{text}\n")


def misbehave(name):
    if name == "raises":
        raise ZeroDivisionError("planted")
    if name == "no-such-file":
        raise FileNotFoundError(errno.ENOENT, "planted")
    if name == "disk-full":
        raise OSError(errno.ENOSPC, "No space left on device")
    if name == "crashes":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        signal.raise_signal(signal.SIGSEGV)
    if name == "hangs":
        ctypes.PyDLL(None).sleep(600)  # holds the interpreter's lock, as the kernel does
    if name == "freezes":
        signal.raise_signal(signal.SIGSTOP)
    if name == "waits" and not (HERE / "waiting.log").exists():
        log("waiting", f"{os.getpid()} {os.getppid()}")
        time.sleep(600)


def logged(function, before):
    def wrapper(argument):
        before(argument)
        return function(argument)

    return wrapper


def on_check(spec):
    log("checked", spec.name)
    misbehave(spec.name)


if "encodercad.workers" in sys.orig_argv[-1]:
    from encodercad import api

    api.verdict = logged(api.verdict, on_check)
    if os.environ.get("LOG_SHAPES"):
        from encodercad.export import triangles
        from encodercad.export.step import entities

        entities.solid_of = logged(entities.solid_of, lambda shape: log("solids", repr(shape)))
        triangles.triangulated = logged(triangles.triangulated, lambda shape: log("meshes", repr(shape)))
