"""An output folder appears whole or not at all.

Files are written to a hidden folder beside it, and two renames then swap that with the last build. If this is
interrupted, `_finish_or_undo` completes the swap or restores the last build. After a kill, the next build calls it.

A folder in which the user's shell stands must not be replaced, or the shell would be left in a deleted one. There,
the contents are swapped file by file, and an interruption is repaired in the same way.
"""

import errno
import hashlib
import itertools
import json
import os
import shutil
import sys
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

FAILED_SUFFIX = ".failed"
MANIFEST = ".encodercad-manifest.json"
RETRY_SECONDS = (0.05, 0.15, 0.3, 0.5, 1.0) if os.name == "nt" else ()
KEPT = "kept"
"""The subfolder for files that a user edited, or whose names a new build needs."""
_POLL_SECONDS = 0.05


def publish(
    folder: Path,
    write: Callable[[Path], None],
    *,
    may_replace: Collection[str] | None = None,
    notice: Callable[[str], None],
) -> Path:
    """Have `write` fill an empty folder, make that `folder`, and return where it went.

    With `may_replace`, a last build that holds any other file is left alone, and `folder.failed` is written instead.
    """
    failed = folder.with_name(folder.name + FAILED_SUFFIX)
    _require_folder(folder.parent)
    folder.parent.mkdir(parents=True, exist_ok=True)
    with locked(_hidden(_real(folder), "lock"), lambda: notice(f"Waiting for another build of {folder}")):
        for each in (folder, failed):
            _finish_or_undo(_real(each), notice)
        chosen = failed if may_replace is not None and _holds_more_than(folder, may_replace) else folder
        _require_folder(chosen)
        _replace(_real(chosen), write, notice)
        if chosen == folder:
            with suppress(OSError):  # the build is done, whatever becomes of an outdated report
                _discard(failed)
    return chosen


def _replace(folder: Path, write: Callable[[Path], None], notice: Callable[[str], None]) -> None:
    new = _hidden(folder, "new")
    try:
        new.mkdir()
        write(new)
        write_manifest(new)
        if holds_working_directory(folder):
            _move_contents(folder, _hidden(folder, "leaving"))
            rename(new, _hidden(folder, "arriving"))  # from here on the swap is finished, not undone
        else:
            if folder.exists():
                shutil.copymode(folder, new)
                rename(folder, _hidden(folder, "old"))
            rename(new, folder)
    except OSError as error:
        if error.errno and not error.filename:  # a full disk does not say which it is
            error.filename = str(folder)
        raise
    finally:
        _finish_or_undo(folder, notice)


def _finish_or_undo(folder: Path, notice: Callable[[str], None]) -> None:
    old, new, leaving, arriving = (_hidden(folder, role) for role in ("old", "new", "leaving", "arriving"))
    if arriving.exists():
        _move_contents(arriving, folder)
        if leaving.exists():
            rename(leaving, old)
        arriving.rmdir()
    elif leaving.exists():
        _move_contents(leaving, folder)
        leaving.rmdir()
    if old.exists():
        if folder.exists():
            salvage(old, folder, notice)
        else:
            rename(old, folder)
    if new.exists():
        shutil.rmtree(new)


def holds_working_directory(folder: Path) -> bool:
    """Whether this process, and so as a rule the user's shell, stands in the folder or below it."""
    try:
        return Path.cwd().is_relative_to(_real(folder))
    except OSError:  # it stands in a folder that is gone already
        return False


def _move_contents(source: Path, destination: Path) -> None:
    """Empty `source`, but for the folders down to the working directory. Nothing is overwritten."""
    destination.mkdir(exist_ok=True)
    for path in sorted(source.iterdir()):
        target = destination / path.name
        if is_folder(path) and (holds_working_directory(path) or is_folder(target)):
            _move_contents(path, target)
            if not holds_working_directory(path):
                path.rmdir()
        else:
            if os.path.lexists(target):  # the user made it after an interrupted build
                _move(target, _free_place(destination, Path(path.name)))
            rename(path, target)


def _holds_more_than(folder: Path, names: Collection[str]) -> bool:
    files = read_manifest(folder)
    if files is None:
        return folder.is_dir() and any(path.name not in names for path in folder.iterdir())
    return any(name not in names for name in files)


def _discard(folder: Path) -> None:
    files = read_manifest(folder)
    if files is not None:
        remove_ours(folder, files)
        (folder / MANIFEST).unlink()
        if not holds_working_directory(folder):
            folder.rmdir()


def _require_folder(path: Path) -> None:
    if not path.exists():
        return
    if not path.is_dir():
        raise NotADirectoryError(errno.ENOTDIR, "A file is in the way of the output folder", str(path))
    if not os.access(path, os.W_OK):  # it could still be renamed, but someone has locked it on purpose
        raise PermissionError(errno.EACCES, "The folder is read-only", str(path))


def _real(folder: Path) -> Path:
    """A link to a folder stays a link, and the renames happen on the disk that it points to."""
    return Path(os.path.realpath(folder))


def _hidden(folder: Path, role: str) -> Path:
    return folder.with_name(f".{folder.name}.encodercad-{role}")


def write_manifest(folder: Path) -> None:
    """Record every file that is now in `folder` as ours."""
    files = {path.relative_to(folder).as_posix(): _digest(path) for path in sorted(folder.rglob("*")) if path.is_file()}
    (folder / MANIFEST).write_bytes(json.dumps({"sha256": files}, indent=1).encode() + b"\n")


def read_manifest(folder: Path) -> dict[str, str] | None:
    """The hash of each file that we wrote by its relative path, or None without a sound manifest."""
    try:
        files = json.loads((folder / MANIFEST).read_bytes())["sha256"]
    except (OSError, ValueError, LookupError, TypeError):
        return None
    return files if isinstance(files, dict) else None


def remove_ours(folder: Path, files: dict[str, str]) -> None:
    """Delete the files that are still exactly as we wrote them, and those of our subfolders that this empties."""
    subfolders = {parent for name in files for parent in Path(name).parents}

    def visit(relative: Path) -> None:
        for path in list((folder / relative).iterdir()):
            inner = relative / path.name
            if is_folder(path) and inner in subfolders:
                visit(inner)
                with suppress(OSError):
                    path.rmdir()
            elif inner.as_posix() in files and _unchanged(path, files[inner.as_posix()]):
                path.unlink()

    visit(Path())


def salvage(old: Path, new: Path, notice: Callable[[str], None]) -> None:
    """Move all that is not ours from `old` to `new`, and remove `old`. It may be stopped at any point and run again."""
    manifest = read_manifest(old)
    files = manifest or {}
    remove_ours(old, files)
    displaced, emptied = [], []

    def visit(relative: Path) -> None:
        for path in sorted((old / relative).iterdir()):
            inner = relative / path.name
            name = inner.as_posix()
            if name == MANIFEST and manifest is not None:
                continue
            if is_folder(path) and (is_folder(new / inner) or any(file.startswith(f"{name}/") for file in files)):
                visit(inner)
                emptied.append(path)
            elif name in files or os.path.lexists(new / inner):
                displaced.append(inner)  # an edited part must not lie among those that the new report describes
            else:
                _move(path, new / inner)

    visit(Path())
    for inner in displaced:
        destination = _free_place(new, inner)
        _move(old / inner, destination)
        notice(f"{inner} was edited or is your own, and is now {destination}")
    for path in emptied:
        path.rmdir()
    (old / MANIFEST).unlink(missing_ok=True)
    old.rmdir()


def _free_place(folder: Path, relative: Path) -> Path:
    """The first place for a file in `kept/`, `kept-2/` and so on that nothing is in the way of."""
    for number in itertools.count(1):
        path = Path(KEPT if number == 1 else f"{KEPT}-{number}", relative)
        above = (folder / parent for parent in path.parents)
        if not os.path.lexists(folder / path) and all(is_folder(up) or not os.path.lexists(up) for up in above):
            break
    return folder / path


def _move(source: Path, destination: Path) -> None:
    destination.parent.mkdir(parents=True, exist_ok=True)
    rename(source, destination)


def rename(source: Path, destination: Path) -> None:
    """Rename, and try again for a moment if Windows refuses because a virus scanner has a new file open."""
    for seconds in RETRY_SECONDS:
        with suppress(PermissionError):
            source.rename(destination)
            return
        time.sleep(seconds)
    source.rename(destination)


def is_folder(path: Path) -> bool:
    """Links and Windows junctions are not followed: what they point to is never ours."""
    return path.is_dir() and path.resolve() == path.parent.resolve() / path.name


def _unchanged(path: Path, digest: str) -> bool:
    try:
        return path.is_file() and not path.is_symlink() and _digest(path) == digest
    except OSError:
        return False


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def locked(path: Path, on_wait: Callable[[], None]) -> Iterator[None]:
    """Hold a lock between processes, which ends with its holder. `on_wait` is called once if another holds it.

    Unlike filelock's, it leaves no file in the exports.
    """
    for attempt in itertools.count():
        with path.open("ab", buffering=0) as file:
            if _take(file.fileno(), path):
                try:
                    yield
                    return
                finally:
                    if sys.platform == "win32":  # it refuses to remove a file that any build has open
                        file.close()
                    with suppress(OSError):
                        path.unlink()
        if not attempt:
            on_wait()
        time.sleep(_POLL_SECONDS)


def _take(descriptor: int, path: Path) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        # A lock on a file that its last holder has just removed guards nothing.
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except (BlockingIOError, PermissionError, FileNotFoundError):
        return False
