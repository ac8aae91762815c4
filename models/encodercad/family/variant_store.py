"""A family's output folder. Each variant's folder appears whole, with a record of what it was made from.

No separate journal is needed: after an interrupted run, the folders show which variants are still to be made.
"""

import filecmp
import hashlib
import json
import os
import re
import shutil
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from encodercad.export.folder import (
    MANIFEST,
    holds_working_directory,
    locked,
    publish,
    read_manifest,
    rename,
    salvage,
    write_manifest,
)
from encodercad.family.jobs import BomLine, FamilyError, Job, Outcome, Result, versions
from encodercad.model.part_numbers import digest
from encodercad.spec import Spec
from encodercad.spec.errors import folded
from encodercad.spec.family import SUMMARY_FILES

RECORD = ".encodercad-variant.json"
STATE = ".encodercad-family"
_LEFT_BY_A_KILL = re.compile(r"\.(.+)\.encodercad-(?:new|old|lock)")


class VariantStore:
    def __init__(self, folder: Path, notice: Callable[[str], None]) -> None:
        self.folder = folder
        self._notice = notice
        self._state = folder / STATE
        self._version = digest(sorted(versions().items()))
        self.parts = (self._state / "parts" / self._version[:12]).absolute()
        self.scratch = (self._state / "scratch").absolute()
        self._obsolete: dict[str, list[str]] = {}
        self._summary_removed = False

    @contextmanager
    def opened(self) -> Iterator[None]:
        """Lock the folder against other runs, and remove what an interrupted run left."""
        if (self.folder / MANIFEST).exists():
            raise FamilyError(f"{self.folder} holds the build of one design: rename the family, or use another --out.")
        self._state.mkdir(parents=True, exist_ok=True)
        with locked(self._state / "lock", lambda: self._notice(f"Waiting for another run in {self.folder}")):
            shutil.rmtree(self.scratch, ignore_errors=True)
            self.scratch.mkdir(exist_ok=True)
            for outdated in (path for path in self._state.glob("parts/*") if path.name != self.parts.name):
                shutil.rmtree(outdated, ignore_errors=True)
            self._settle_summary()
            for name in {match[1] for path in self.folder.iterdir() if (match := _LEFT_BY_A_KILL.fullmatch(path.name))}:
                self._clear(name)
            for path in self.folder.iterdir():
                name = unicodedata.normalize("NFC", path.name)
                if _record(path).get("name") == name:  # under any other name it is a copy that the user made
                    self._obsolete.setdefault(folded(name), []).append(name)
            try:
                yield
            finally:
                shutil.rmtree(self.scratch, ignore_errors=True)

    def claim(self, name: str) -> None:
        """Keep this variant's folder. One whose name differs only in case is removed: on some disks it is the same."""
        for other in self._obsolete.pop(folded(name), ()):
            if other != name:
                self._clear(other)

    def current(self, job: Job) -> tuple[Result, bool] | None:
        """The stored result and whether it has part files. None if it is outdated, or a file has changed."""
        folder = self.folder / job.spec.name
        if RECORD not in _intact_files(folder):
            return None
        record = _record(folder)
        if record.get("made_from") != self._origin(job.spec) or (record["check_only"] and not job.check_only):
            return None
        result = Result(**record["result"])
        return result._replace(lines=[BomLine(*line) for line in result.lines]), not record["check_only"]

    def put(self, name: str, outcome: Outcome, job: Job | None) -> None:
        """Store an outcome. The next run reuses a pass or a fail, but tries again after a crash or a hang."""
        record: dict[str, Any] = {"name": name}
        if job and outcome.result.verdict in ("pass", "fail"):
            record |= {"made_from": self._origin(job.spec), "check_only": job.check_only}
            record["result"] = outcome.result._asdict()
        files = {**outcome.files, RECORD: json.dumps(record).encode()}
        folder = self.folder / name
        if not os.path.lexists(folder):  # nothing can be lost, and the family has its lock, so one rename does it
            self._remove_summary()
            draft = self.scratch / "variant"
            _write(files, draft)
            write_manifest(draft)
            rename(draft, folder)
        elif _intact_files(folder) != {path: hashlib.sha256(content).hexdigest() for path, content in files.items()}:
            self._publish(name, files)

    def drop_obsolete(self) -> int:
        """Remove our files of the variants that the family no longer has, and say how many those were."""
        names = [name for names in self._obsolete.values() for name in names]
        for name in names:
            self._clear(name)
            if (self.folder / name).exists():
                self._notice(f"{self.folder / name} is no longer a variant. Only your own files are left in it.")
        return len(names)

    def put_summary(self, write: Callable[[Path], None]) -> None:
        new = self.scratch / "summary"
        new.mkdir()
        write(new)
        write_manifest(new)
        pairs = [(new / MANIFEST, self._state / MANIFEST)]
        pairs += [(new / name, self.folder / name) for name in SUMMARY_FILES]
        if not all(there.is_file() and filecmp.cmp(here, there, shallow=False) for here, there in pairs):
            self._replace_summary(pairs)

    def _origin(self, spec: Spec) -> str:
        """The version covers the defaults and the catalogue."""
        text = self._version + spec.model_dump_json(exclude_unset=True)
        return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()

    def _publish(self, name: str, files: Mapping[str, bytes]) -> None:
        self._remove_summary()
        publish(self.folder / name, lambda draft: _write(files, draft), notice=self._notice)

    def _remove_summary(self) -> None:
        """Before the first folder changes, since it would no longer describe them."""
        if not self._summary_removed:
            self._replace_summary([])
            self._summary_removed = True

    def _clear(self, name: str) -> None:
        self._publish(name, {})
        (self.folder / name / MANIFEST).unlink()
        if not holds_working_directory(self.folder / name):
            with suppress(OSError):  # it holds files of the user's
                (self.folder / name).rmdir()

    def _replace_summary(self, moves: list[tuple[Path, Path]]) -> None:
        old = self._state / "old"
        old.mkdir()
        with suppress(FileNotFoundError):
            shutil.copy(self._state / MANIFEST, old)
        for name in SUMMARY_FILES:
            with suppress(FileNotFoundError):
                rename(self.folder / name, old / name)
        for here, there in moves:
            here.replace(there)
        self._settle_summary()

    def _settle_summary(self) -> None:
        if (self._state / "old").exists():
            salvage(self._state / "old", self.folder, self._notice)


def _write(files: Mapping[str, bytes], folder: Path) -> None:
    for relative, content in files.items():
        (folder / relative).parent.mkdir(parents=True, exist_ok=True)
        (folder / relative).write_bytes(content)


def _record(folder: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError, TypeError):
        return {**json.loads((folder / RECORD).read_bytes())}
    return {}


def _intact_files(folder: Path) -> dict[str, str]:
    """The hashes of our files, or nothing if one of them has changed or gone."""
    files = read_manifest(folder) or {}
    with suppress(OSError):
        if all(hashlib.sha256((folder / name).read_bytes()).hexdigest() == each for name, each in files.items()):
            return files
    return {}
