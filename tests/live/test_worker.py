"""Work that the page has hung up on is dropped."""

import asyncio
import os
import time
from pathlib import Path

import pytest

import slow_work
from encodercad.live import server
from encodercad.workers import WorkError
from slow_work import fail, note, stubborn, until_overtaken


@pytest.fixture
def process(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(slow_work.__file__).parent), prepend=os.pathsep)
    started = server.PageWorker()
    yield started
    started.close()


async def overtake(process, work, folder):
    """The process that ran `work`, and the one that runs the next call."""
    running = asyncio.ensure_future(process.run(work, folder / "running"))
    waiting = asyncio.ensure_future(process.run(note, folder / "waiting"))
    deadline = time.monotonic() + 120
    while not ((folder / "running").exists() and (folder / "running").read_text()):
        assert time.monotonic() < deadline
        await asyncio.sleep(0.02)
    waiting.cancel()
    running.cancel()
    return int((folder / "running").read_text()), await process.run(note, folder / "next")


def test_waiting_work_never_starts_and_running_work_stops_at_a_checkpoint(process, tmp_path, monkeypatch):
    monkeypatch.setattr(server, "PATIENCE", 120)
    before, after = asyncio.run(overtake(process, until_overtaken, tmp_path))
    assert before == after
    assert not (tmp_path / "waiting").exists()


def test_work_without_a_checkpoint_loses_its_process(process, tmp_path, monkeypatch):
    monkeypatch.setattr(server, "PATIENCE", 0.1)
    before, after = asyncio.run(overtake(process, stubborn, tmp_path))
    assert before != after


def test_an_error_or_a_crash_is_told_and_the_next_call_works(process, tmp_path):
    with pytest.raises(WorkError, match="No space left"):
        asyncio.run(process.run(fail, False))
    with pytest.raises(WorkError, match="ended with status 1"):
        asyncio.run(process.run(fail, True))
    assert asyncio.run(process.run(note, tmp_path / "next")) != os.getpid()
