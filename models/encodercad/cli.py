"""The commands. Each imports what it needs when it runs, so that the quick ones stay quick."""

import atexit
import gc
import io
import itertools
import json
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from encodercad import terminal
from encodercad.terminal import notice, say, show_error, show_report

if TYPE_CHECKING:
    from encodercad.checks.result import Report
    from encodercad.spec.document import Document

PASSED, FAILED, REFUSED, INTERRUPTED = 0, 1, 2, 130

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

SpecArgument = Annotated[str, typer.Argument(metavar="SPEC", help="A spec file, or the name of a preset.")]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change one key, such as gear_module.module=0.3. May be repeated."),
]
EncodingOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="Of files that are not Unicode, such as shift_jis or cp1251.")
]
AllOption = Annotated[bool, typer.Option("--all", help="Print every check and message, not the summary.")]


def _show_version(wanted: bool) -> None:
    if wanted:
        from encodercad import __version__

        say(f"encodercad {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Turn one YAML spec into a checked precision gear mechanism.

    Exit status: 0 passed, 1 the design fails a check, 2 bad input or environment.
    """


@app.command()
def build(
    spec: SpecArgument,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Files go to DIR/<name>/.")] = Path("exports"),
    settings: SetOption = None,
    formats: Annotated[
        str | None,
        typer.Option(metavar="LIST", help="Such as step,stl; all by default. report.json is always written."),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Write part files even if a check fails.")] = False,
    everything: AllOption = False,
    encoding: EncodingOption = None,
) -> None:
    """Check a design, then write its files."""
    from encodercad.export import chosen_formats, export, has_parts

    try:
        chosen = chosen_formats(formats)
    except ValueError as error:
        _refuse(f"--formats: {error}")
    report = _checked(_read(spec, settings, encoding), formats=chosen)
    show_report(report, everything=everything)
    with terminal.progress("Building") as step:
        folder = export(report, out, chosen, force=force, progress=step, notice=notice)
    if has_parts(report, force):
        say(f"Wrote {folder}" if report.passed else f"Wrote {folder}, with the parts of a design that FAILED.")
    else:
        remedy = "--force writes them anyway" if report.design.instances else "the design could not be laid out"
        say(f"Wrote {folder / 'report.json'} and no part files: {remedy}.")
        if folder.name != report.design.spec.name:
            say(f"{out / report.design.spec.name} still holds the last build, unchanged.")
    if chosen is None or "html" in chosen:
        say(f"Open {folder / 'report.html'} to review it.")
    if not report.passed:
        say("To find changes that pass, run check --suggest on the same spec.")
    raise typer.Exit(PASSED if report.passed else FAILED)


@app.command()
def check(
    spec: SpecArgument,
    settings: SetOption = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print report.json and nothing else.")] = False,
    suggest: Annotated[bool, typer.Option("--suggest", help="If it fails, find changes that pass.")] = False,
    everything: AllOption = False,
    encoding: EncodingOption = None,
) -> None:
    """Give the verdict on a design, and write nothing."""
    from encodercad.export import report_json
    from encodercad.spec.errors import SpecError

    document = _read(spec, settings, encoding)
    try:
        report = _checked(document)
    except SpecError as error:
        show_error(error)
        if suggest and all(problem.remedies for problem in error.problems):  # keys that do not go together
            _offer_suggestions(document, settings or [], None, as_json=as_json)
        sys.exit(REFUSED)
    if not as_json:
        show_report(report, everything=everything)
    if suggest:
        _offer_suggestions(document, settings or [], report, as_json=as_json)
    elif as_json:
        _print_data(report_json(report))
    raise typer.Exit(PASSED if report.passed else FAILED)


@app.command()
def analyse(
    spec: SpecArgument,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Files go to DIR/<name>-analysis/.")] = Path("exports"),
    settings: SetOption = None,
    frame: Annotated[
        str | None, typer.Option(metavar="MATERIAL", help="Of the frame that the plate is bolted to, such as C45.")
    ] = None,
    outside_field: Annotated[
        str | None, typer.Option(metavar="FIELD", help="From a motor or a brake, in any direction; in mT.")
    ] = None,
    everything: AllOption = False,
    encoding: EncodingOption = None,
) -> None:
    """Get a second opinion on the checks, by finite elements."""
    from encodercad.analysis import require_libraries

    require_libraries()
    from encodercad.analysis import output, run
    from encodercad.analysis.study import Surroundings

    surroundings = Surroundings.read(frame, outside_field)
    report = _checked(_read(spec, settings, encoding))
    analysis = run.analyse(report, surroundings, notice)
    for line in (*output.table_lines(analysis), "", "By finite elements:"):
        say(line)
    show_report(analysis, everything=everything)
    notice("Drawing the pictures and writing the fields")
    say(f"Wrote {output.write_analysis(analysis, out, notice)}")
    raise typer.Exit(REFUSED if analysis.undecided else PASSED if analysis.passed else FAILED)


@app.command()
def calibrate(
    spec: SpecArgument,
    log: Annotated[Path, typer.Argument(metavar="LOG", help="Raw codes in sensor_0 to sensor_n, and maybe reference.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Files go to DIR/<name>-calibration/.")] = Path("exports"),
    settings: SetOption = None,
    encoding: EncodingOption = None,
) -> None:
    """Correct the angle of a built encoder, from a log of its sensors."""
    from encodercad.kinds import kind_named

    design = _checked(_read(spec, settings, encoding)).design
    if (run := kind_named(design.spec.kind).calibrate) is None:
        _refuse(f"{spec} is a {design.spec.kind}, which has no sensors to calibrate")
    is_written, lines = run(design, log, out, encoding, notice)
    for line in lines:
        say(line)
    raise typer.Exit(PASSED if is_written else FAILED)


@app.command()
def family(
    spec: SpecArgument,
    table: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="CSV or XLSX: a header of dotted keys, and a variant in each row."),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Files go to DIR/<name>/.")] = Path("exports"),
    check_only: Annotated[bool, typer.Option("--check-only", help="Verdicts and the summary, without parts.")] = False,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=1024, help="Variants at once; by default one for each core.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")] = None,
    encoding: EncodingOption = None,
) -> None:
    """Check and build many variants, and compare them."""
    from encodercad.family.run import run_family
    from encodercad.spec.family import Family

    members = Family(spec, table, notice, encoding)
    with terminal.family_progress(members.count) as ended:
        summary = run_family(
            members,
            out,
            check_only=check_only,
            processes=jobs,
            scheduler=scheduler,
            progress=ended,
            notice=notice,
        )
    verdicts = ", ".join(f"{count} {verdict}" for verdict, count in sorted(summary.verdicts.items()))
    dropped = f" {summary.dropped} that the family no longer has were removed." if summary.dropped else ""
    say(f"{members.name}: {verdicts}. Of {members.count} variants, {summary.unchanged} were up to date.{dropped}")
    say(f"See {summary.folder / 'summary.html'} and summary.xlsx beside it.")
    raise typer.Exit(max({"pass": PASSED, "fail": FAILED}.get(verdict, REFUSED) for verdict in summary.verdicts))


@app.command()
def serve(
    spec: SpecArgument = "encoder58",
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="On 127.0.0.1; 0 takes a free one.")] = 8058,
    encoding: EncodingOption = None,
) -> None:
    """Design on a local page, whose verdict follows each edit."""
    from encodercad.live.server import run_server
    from encodercad.live.spec_file import SpecFile
    from encodercad.spec.reader import read, validate

    document = read(spec, encoding)
    validate(document, notice)
    path = Path(document.places[()].source)
    first = SpecFile(path, encoding) if path == Path(spec) else path.stem
    run_server(first, port, lambda address: say(f"The page is at {address} until you press Ctrl-C."))


@app.command()
def init(name: Annotated[str, typer.Argument(metavar="PRESET", help="The preset to copy.")] = "encoder58") -> None:
    """Copy a commented preset into this folder."""
    from encodercad.spec.errors import shown, suggestion
    from encodercad.spec.reader import kind_of, preset, presets, read

    source = preset(name)
    if source is None:
        _refuse(f"{shown(name)} is not a preset{suggestion(name, presets())}; the presets are {', '.join(presets())}")
    content = source.read_bytes()
    copy = Path(source.name)
    try:
        file = copy.open("xb")
    except FileExistsError:
        _refuse(f"{copy} is already here, and was left as it is. Rename it, or run init in another folder.")
    try:
        with file:
            file.write(content)
    except OSError:
        copy.unlink()  # half a spec could pass for a whole one, with defaults for the rest
        raise
    command = "family" if kind_of(read(source)) == "family" else "build"
    say(f"Wrote {copy}. Edit it, then run the {command} command on it.")


@app.command()
def schema() -> None:
    """Print the JSON Schema of specs, for editors."""
    from encodercad.spec.schema import json_schema

    _print_data(json.dumps(json_schema(), indent=2) + "\n")


def _read(source: str, settings: list[str] | None, encoding: str | None) -> "Document":
    from encodercad.spec.reader import read, with_files, with_settings

    return with_files(with_settings(read(source, encoding), settings or ()))


def _checked(document: "Document", formats: frozenset[str] | None = frozenset()) -> "Report":
    """`formats` are those that will be written next; None stands for all."""
    from encodercad import api
    from encodercad.spec.reader import validate

    return api.verdict_with_notices(validate(document, notice), notice, formats)


def _offer_suggestions(document: "Document", settings: list[str], report: "Report | None", *, as_json: bool) -> None:
    """A spec whose keys were refused has no `report`."""
    from encodercad import advice
    from encodercad.export import report_json
    from encodercad.spec.reader import split_setting

    keep = [split_setting(each)[0].strip() for each in settings]
    with terminal.progress("Trying changes") as step:
        numbers = itertools.count(1)
        found = advice.suggest(document, report, keep, lambda: step((str(next(numbers)), 0, None)))
    if as_json:
        content = json.loads(report_json(report)) if report else {}
        content["suggestions"] = [{"set": each.changes} for each in found]
        _print_data(json.dumps(content, indent=2) + "\n")
    elif report is None or not report.passed:
        terminal.show_suggestions(found, keep)


def _print_data(text: str) -> None:
    with suppress(BrokenPipeError):
        print(text, end="", flush=True)


def _refuse(error: Exception | str) -> NoReturn:
    show_error(error)
    sys.exit(REFUSED)


def main() -> None:
    """The `encodercad` command."""
    # Our matrices are tiny, so threads only cost their start; and imports make many objects but no garbage.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # to find them, it would search every installed package
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)  # else Python searches all objects for garbage several times as it exits
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console that lacks a character gets its escape
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="encodercad")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except Exception as error:
        _refuse(error)
    finally:
        try:
            sys.stdout.flush()
        except OSError:  # else Python tries again as it exits, and changes the exit status
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
