"""Records on disk: a JSON file per run, so that no crash can harm a finished one."""

import dataclasses
import json
import os
import re
import tempfile
import warnings
from pathlib import Path

import msgspec
import numpy as np

from easylocal.errors import InputError
from easylocal.experiments.record import Job, Record
from easylocal.experiments.solving import Solving
from easylocal.files import write_atomically

__all__ = ["Store", "decode", "encode"]

FORMAT_VERSION = 1


def encode(record: Record) -> str:
    document = {"format_version": FORMAT_VERSION, **dataclasses.asdict(record)}
    return json.dumps(document, default=_plain) + "\n"


def _plain(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise TypeError(f"a record cannot hold a {type(value).__name__}. Use what JSON can hold.")


def decode(text: str | bytes) -> Record:
    document = json.loads(text)
    version = document["format_version"]
    if version != FORMAT_VERSION:
        raise InputError(
            f"format_version is {version!r}, but this release reads {FORMAT_VERSION}. "
            "Upgrade easylocal."
        )
    return msgspec.convert(document, Record)


class Store:
    """The folder of an experiment's records."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = Path(folder) / "runs"

    def create(self) -> None:
        """Make the folder, and fail now if a record could not be written there later."""
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self._folder).close()
        except OSError as error:
            raise self._unwritable(error) from None

    def get(self, job: Job) -> Record | None:
        """Return the record of `job`, or None if it is still to be run."""
        file = self._file(job)
        case = job.work.case if isinstance(job.work, Solving) else None
        if case and case.first_digest and not os.path.exists(file):  # noqa: PTH110 (never raises)
            settings = {**job.settings, "instance_digest": case.first_digest}
            file = self._file(dataclasses.replace(job, settings=settings))
            if case.unseen and os.path.exists(file):  # noqa: PTH110
                warnings.warn(
                    f"{self._folder}: the records of {case.name} are from a release that did not "
                    f"look at {case.unseen}. If that has changed since, use another folder.",
                    stacklevel=2,
                )
        try:
            return decode(file.read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            return None
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
        except OSError as error:
            raise InputError(f"{file}: cannot read it: {error.strerror}. Check it.") from None
        except (ValueError, LookupError, TypeError, msgspec.ValidationError):
            warnings.warn(f"{file} is damaged, so its run counts as not made.", stacklevel=2)
            return None

    def put(self, job: Job, record: Record) -> None:
        try:
            write_atomically(self._file(job), encode(record))
        except OSError as error:
            raise self._unwritable(error) from None

    def _file(self, job: Job) -> Path:
        words = (job.instance[-40:], job.solver[:40], str(job.seed)[:20])
        label = "-".join(re.sub(r"[^A-Za-z0-9]+", "_", word).strip("_") for word in words)
        return self._folder / f"{label}-{job.key}.json"

    def _unwritable(self, error: OSError) -> InputError:
        return InputError(
            f"{self._folder}: cannot store results there: {error.strerror}. Choose another folder."
        )
