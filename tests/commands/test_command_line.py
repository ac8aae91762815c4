"""The commands and the public functions, as a user meets them."""

import errno
import importlib.metadata
import json
import math
import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import encodercad
from encodercad import api, cli
from encodercad.export import report_json
from encodercad.findings import Rule
from encodercad.remedies import lowering, setting

POINTED = ("--set", "profile_shift=1.2")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["encodercad", *arguments])
        with pytest.raises(SystemExit) as stopped:
            cli.main()
        return (stopped.value.code, *capsys.readouterr())

    return command


def files(folder):
    found = (path for path in Path(folder).rglob("[!.]*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def screen_lines(text):
    return sum(max(1, math.ceil(len(line) / 80)) for line in text.splitlines())


def in_new_process(prelude, *arguments, **environment):
    command = [sys.executable, "-c", f"import sys\n{prelude}\nfrom encodercad.cli import main\nmain()", *arguments]
    return subprocess.run(command, capture_output=True, env=os.environ | environment, check=False)


def test_build_writes_the_parts_and_the_report_that_check_prints(run):
    status, out, err = run("build", "gear14")
    written = files("exports/gear14")
    assert status == 0
    assert {"assembly.step", "step", "stl", "report.json"} <= {name.split("/")[0] for name in written}
    assert "gear14 PASSED" in out
    assert err == ""
    assert run("check", "gear14", "--json") == (0, written["report.json"].decode(), "")


@pytest.fixture
def shown(run, monkeypatch):
    """What `check` prints at 80 columns for a design with these checks."""
    monkeypatch.setenv("COLUMNS", "80")
    report = encodercad.check("gear14")

    def output(checks, *options):
        monkeypatch.setattr(api, "verdict", lambda spec: replace(report, checks=tuple(checks)))
        return run("check", "gear14", *options)[1]

    return output


@pytest.mark.parametrize("preset", ["encoder58", "gearbox140", "gear14"])
def test_the_summary_leads_with_verdict_and_size_and_all_gives_every_id(run, monkeypatch, preset):
    monkeypatch.setenv("COLUMNS", "80")
    report = encodercad.check(preset)
    monkeypatch.setattr(api, "verdict", lambda spec: report)
    summary, everything = run("check", preset)[1], run("check", preset, "--all")[1]
    assert re.match(rf"{preset} PASSED.*\n\nDiameter .*\nLength .*\nMass ", summary)
    assert screen_lines(summary) <= 38
    assert {check.id for check in report.shown} <= set(everything.split())


def test_a_rule_is_shown_once_by_its_worst_check_with_failures_first(shown):
    care, field = Rule("care", "Some care"), Rule("field", "Field at a chip", "mT")
    remedies = setting({"gap": 1.5}) + lowering("heat")
    out = shown(
        [
            care.found("warn", "Take care."),
            *(field.at_least(value, 30, f"Field {value}", remedies, of=f"chip_{value}") for value in (29, 12, 20, 31)),
        ]
    )
    assert out.startswith("gear14 FAILED: 1 failure, 1 warning\n")
    title, text, advice = (line.strip() for line in out[out.index("FAIL ") :].splitlines()[:3])
    assert (title, advice) == ("FAIL  Field at a chip (and 2 more like it)", "Try: gap=1.5; lower heat")
    assert text.startswith("Field 12 ")
    assert out.index("Field at a chip") < out.index("Some care")
    assert not re.search("Field 2|chip_", out)


def test_many_warnings_are_all_named_and_the_summary_stays_short(shown):
    checks = [Rule(f"care_{letter}", f"Care of {letter}").found("warn", "word " * 40) for letter in "abcdefghi"]
    out = shown(checks)
    assert screen_lines(out) <= 38
    assert max(map(len, out.splitlines())) <= 80
    assert all(check.title in " ".join(out.split()) for check in checks)


def test_notes_are_counted_and_retired_checks_are_left_to_programs(shown):
    note = Rule("undercut", "Undercut").found("note", "A little.", of="pinion")
    retired = replace(Rule("gone", "Gone").found("note", "No such part."), retired=True)
    summary, everything = shown([note, retired]), shown([note, retired], "--all")
    assert re.findall(r"(\d+) (check|note)", summary) == [("1", "check"), ("1", "note")]
    assert "Undercut" not in summary
    assert re.search(r"note +undercut.pinion .*\n +Undercut. A little.", everything)
    assert "gone" not in (summary + everything).lower()
    assert [each["id"] for each in json.loads(shown([note, retired], "--json"))["checks"]] == [note.id, "gone"]


def test_a_terminal_gets_one_bar_that_moves(run, monkeypatch):
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("TTY_INTERACTIVE", "1")
    monkeypatch.setenv("TERM", "xterm")
    err = run("build", "gear14", "--formats", "stl,bom")[2]
    assert err.count("Building") >= 3
    assert err.count("\n") == 1


def test_formats_choose_the_files(run):
    assert run("build", "gear14", "--out", "a/b", "--formats", "STL")[0] == 0
    assert {name.split("/")[0] for name in files("a/b/gear14")} == {"stl", "report.json"}


def test_a_failed_design_writes_its_report_and_spares_the_last_build(run):
    assert run("build", "gear14", *POINTED)[0] == 1
    assert {Path(name).stem for name in files("exports/gear14")} == {"report"}
    run("build", "gear14", "--formats", "stl")
    good = files("exports/gear14")
    status, out, _ = run("build", "gear14", *POINTED)
    assert (status, files("exports/gear14")) == (1, good)
    assert str(Path("exports/gear14.failed/report.json")) in out
    assert json.loads(files("exports/gear14.failed")["report.json"])["passed"] is False


def test_force_writes_the_parts_of_a_failed_design_if_it_has_any(run, monkeypatch):
    report = encodercad.check("gear14")
    failed = replace(report, checks=(Rule("planted", "Planted").found("fail", "[bold]x[/red] :smile:"),))
    monkeypatch.setattr(api, "verdict", lambda spec: failed)
    status, out, _ = run("build", "gear14", "--force", "--formats", "step")
    assert status == 1
    assert "[bold]x[/red] :smile:" in out
    assert "assembly.step" in files("exports/gear14")
    failed = replace(failed, design=replace(report.design, instances=()))
    assert run("build", "gear14", "--force", "--out", "empty")[0] == 1
    assert {Path(name).stem for name in files("empty/gear14")} == {"report"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("build", "nothing.yaml"), "neither a file nor a preset"),
        (("check", "x" * 5000), "neither a file nor a preset"),
        (("check", "gear14", "--json", "--set", "[/b]\x1b=1"), "[/b]\\x1b: unknown key"),
        (("build", "gear14", "--formats", "iges"), "the formats are step, stl"),
        (("init", "gear15"), "did you mean gear14"),
        (("check",), "SPEC"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(run, arguments, message):
    status, out, err = run(*arguments)
    assert (status, out, list(Path().iterdir())) == (2, "", [])
    assert message in err


def test_a_file_in_the_way_is_left_alone(run):
    Path("gear14").write_text("kind: gear")
    status, _, err = run("build", "gear14", "--out", ".")
    assert (status, files(".")) == (2, {"gear14": b"kind: gear"})
    assert "in the way" in err


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), 2, "gear14: No space left on device"),
        (ZeroDivisionError("planted"), 2, "fault of its own (ZeroDivisionError: planted"),
        (KeyboardInterrupt(), 130, ""),
    ],
)
def test_no_fault_gives_a_traceback_or_a_verdict(run, monkeypatch, error, status, message):
    def fail(report):
        raise error

    monkeypatch.setattr("encodercad.export.report_json", fail)
    found, _, err = run("build", "gear14", "--formats", "stl")
    assert (found, list(Path("exports").iterdir())) == (status, [])
    assert message in err


def test_init_copies_a_preset_and_never_overwrites(run):
    assert run("init")[0] == 0
    assert encodercad.load("encoder58.yaml") == encodercad.load("encoder58")
    Path("encoder58.yaml").write_text("mine")
    assert run("init")[0] == 2
    assert Path("encoder58.yaml").read_text() == "mine"


def test_schema_and_version(run):
    assert "gear" in json.loads(run("schema")[1])["properties"]["kind"]["enum"]
    version = importlib.metadata.version("encodercad")
    assert run("--version")[1] == f"encodercad {version}\n"
    assert json.loads(run("check", "gear14", "--json")[1])["version"] == version


WITHOUT_LIBGL = """
class Missing:
    def find_spec(self, name, *_):
        if name == "OCP":
            raise ImportError("libGL.so.1: cannot open shared object file: No such file or directory")
sys.meta_path.insert(0, Missing())
"""


def test_without_libgl_check_works_and_build_names_the_package(tmp_path):
    assert in_new_process(WITHOUT_LIBGL, "check", "gear14").returncode == 0
    result = in_new_process(WITHOUT_LIBGL, "build", "gear14", "--out", tmp_path)
    assert (result.returncode, list(tmp_path.iterdir())) == (2, [])
    assert b"apt-get install libgl1" in result.stderr


SWALLOWED_INTERRUPT = """
import contextlib, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
class Interrupting:
    def find_spec(self, name, *_):
        if name == "OCP":
            with contextlib.suppress(BaseException):
                signal.raise_signal(signal.SIGINT)
sys.meta_path.insert(0, Interrupting())
"""


def test_ctrl_c_while_the_kernel_loads_stops_the_build(tmp_path):
    result = in_new_process(SWALLOWED_INTERRUPT, "build", "gear14", "--out", tmp_path)
    assert (result.returncode, list(tmp_path.iterdir())) == (130, [])


def test_a_console_without_unicode_works():
    result = in_new_process("", "check", "gear14", "--set", "name=齿轮", PYTHONIOENCODING="ascii")
    assert (result.returncode, result.stderr) == (0, b"")
    assert b"\\u9f7f\\u8f6e PASSED" in result.stdout


def test_the_report_is_strict_json():
    report = replace(encodercad.check("gear14"), values={"life": float("inf"), "gap": float("nan")})
    assert json.loads(report_json(report))["values"] == {"life": None, "gap": None}


def test_the_public_functions(tmp_path):
    spec = encodercad.load("gear14", {"teeth": 20})
    report, folder = encodercad.build(spec, tmp_path, formats=["step"])
    assert (report.passed, folder) == (True, tmp_path / "gear14")
    assert encodercad.load(json.loads((folder / "report.json").read_text())["spec"]) == spec
