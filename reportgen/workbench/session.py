"""What the pages share while the server runs. None of it outlives the server: the folders are the only store."""

from __future__ import annotations

import re
import secrets
import threading
import traceback
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from flask import abort, current_app

from reportgen import limits
from reportgen.building.engine import Progress
from reportgen.definition.base import RESERVED
from reportgen.definition.locate import DEFINITION
from reportgen.errors import InputError, Place, Problem
from reportgen.evaluation.data_files import TABLE_SUFFIXES


@dataclass
class Job:
    """A build or a release. `said` tells of its success, which is `lasting` if no edit outdates it."""

    folder: Path
    title: str
    said: str
    lasting: bool = False
    steps: tuple[int, int, str] = (0, 0, "")
    errors: tuple[Problem, ...] = ()
    finished: threading.Event = field(default_factory=threading.Event)


class Session:
    """New comparisons are made in `home`. Whoever works holds the `lock`, as matplotlib's settings are shared."""

    def __init__(self, home: Path, out: Path, scratch: Path) -> None:
        self.home, self.out, self.scratch = home.resolve(), out.resolve(), scratch.resolve()
        self.lock = threading.Lock()
        self.job: Job | None = None
        self._folders: dict[str, Path] = {}
        self._uploads: dict[str, Path] = {}

    def name_of(self, folder: Path) -> str:
        """What addresses call it from now on."""
        name = folder.name
        while self._folders.setdefault(name, folder) != folder:
            name += "+"
        return name

    def comparisons(self) -> dict[str, Path]:
        for parent in (self.home, self.home / "comparisons"):
            for file in sorted(parent.glob(f"[!.]*/{DEFINITION}")):
                self.name_of(file.parent.resolve())
        return {name: folder for name, folder in self._folders.items() if (folder / DEFINITION).is_file()}

    def folder(self, name: str) -> Path:
        return self._folders.get(name) or self.comparisons().get(name) or abort(404)

    def keep(self, name: str, data: bytes, also: tuple[str, ...] = (".ncb",)) -> str:
        """Hold a table until it is confirmed, and return its token."""
        name = _file_name(name)
        if Path(name).suffix.lower() not in (*TABLE_SUFFIXES, *also):
            raise InputError(Problem(Place(name), "This is no table.", "Save it as .xlsx, .xls, .ods or .csv."))
        if len(data) > limits.MAX_FILE_BYTES:
            abort(413)
        token = secrets.token_hex(8)
        path = self._uploads[token] = self.scratch / token / "upload" / name
        path.parent.mkdir(parents=True)
        path.write_bytes(data)
        return token

    def upload(self, token: str) -> Path:
        return self._uploads.get(token) or abort(404)

    @property
    def busy(self) -> bool:
        return self.job is not None and not self.job.finished.is_set()

    def start(self, job: Job, work: Callable[[Progress], object]) -> None:
        def run() -> None:
            try:
                with self.lock:
                    work(lambda *steps: setattr(job, "steps", steps))
            except InputError as error:
                job.errors = error.problems
            except Exception as error:
                traceback.print_exc()
                job.errors = (failure(error),)
            finally:
                job.finished.set()

        self.job = job
        threading.Thread(target=run, daemon=True).start()


def session() -> Session:
    found: Session = current_app.extensions["session"]
    return found


def failure(error: BaseException) -> Problem:
    return Problem(None, f"reportgen itself failed ({type(error).__name__}).", "The terminal has the details.")


def _file_name(name: str) -> str:
    """One that every system can hold, and that a build does not pass over.

    >>> _file_name("../data/.B [2].xlsx"), _file_name("README.csv")
    ('B _2_.xlsx', '_README.csv')
    """
    name = re.split(r"[/\\]", unicodedata.normalize("NFC", name))[-1]
    name = re.sub(r"[^\w .,()+-]", "_", name)[-80:].strip(". ")
    return "_" * bool(RESERVED.fullmatch(name) or name.casefold().startswith("readme")) + name
