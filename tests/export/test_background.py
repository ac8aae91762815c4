import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import time

import pytest

from encodercad import check
from encodercad.export import report_json
from encodercad.export.background import can_fork, in_background

needs_fork = pytest.mark.skipif(not can_fork(), reason="there is no second process")


@pytest.mark.parametrize("fate", ["works", "raises", "dies", "cannot send"])
def test_the_result_arrives_whatever_becomes_of_the_other_process(fate, capfd):
    here = os.getpid()

    def work():
        if os.getpid() == here or fate == "works":
            return 42
        if fate == "dies":
            os._exit(1)
        return 1 / 0 if fate == "raises" else lambda: 42

    with in_background(work) as result:
        assert result() == 42
    assert not multiprocessing.active_children()
    assert capfd.readouterr() == ("", "")


def test_an_error_of_the_work_is_raised_here():
    with in_background(lambda: 1 / 0) as result, pytest.raises(ZeroDivisionError):
        result()


def test_leaving_early_leaves_no_process():
    with in_background(lambda: time.sleep(600)):
        pass
    assert not multiprocessing.active_children()


WAITING = """
import os, time
from encodercad.export.background import in_background
with in_background(lambda: (print(os.getpid(), flush=True), time.sleep(600))) as result:
    result()
"""


@needs_fork
def test_the_other_process_ends_when_this_one_is_killed():
    with subprocess.Popen([sys.executable, "-c", WAITING], stdout=subprocess.PIPE, text=True) as parent:
        assert int(parent.stdout.readline()) != parent.pid
        parent.send_signal(signal.SIGKILL)
        assert parent.communicate(timeout=60)[0] == ""  # the pipe closes only once both have ended


@pytest.mark.parametrize("preset", ["encoder58", "gear14", "gearbox140", "spindle150"])
def test_a_report_comes_through_the_pipe_whole(preset):
    report = check(preset)
    copy = pickle.loads(pickle.dumps(report))
    assert copy.design.instances == report.design.instances
    assert report_json(copy) == report_json(report)
