"""Where results go. It is settled before a search starts, so that no search is wasted."""

import os
import stat
import tempfile
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

import click

from easylocal.errors import InputError

__all__ = ["PATH", "check_outputs", "names_of", "path_for"]

PATH = click.Path(path_type=Path, readable=False)  # readers and writers have their own messages

_PLACEHOLDER = "{name}"


def names_of(files: Sequence[Path]) -> list[str]:
    """Name each file by its stem, and by as many folders as it takes to tell them apart."""
    places = [Path(os.path.abspath(file)) for file in files]  # noqa: PTH100 (keeps links' names)
    if twice := [place for place, count in Counter(places).items() if count > 1]:
        raise InputError(f"{files[places.index(twice[0])]} is given twice. Give each file once.")
    for depth in range(max(len(place.parts) for place in places)):
        names = ["-".join(place.with_suffix("").parts[1:][-depth - 1 :]) for place in places]
        if len(set(names)) == len(names):
            return names
    return [f"{place.stem}-{number}" for number, place in enumerate(places, 1)]


def path_for(pattern: Path, name: str, several: bool) -> Path:
    """Return `pattern` with `name` in place of `{name}`.

    If it has no such place and there are `several` inputs, `name` is added: `plan-north.html`.
    """
    if _PLACEHOLDER in str(pattern):
        return Path(str(pattern).replace(_PLACEHOLDER, name))
    return pattern.parent / f"{pattern.stem}-{name}{pattern.suffix}" if several else pattern


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Refuse any of the `outputs` that cannot be written, is among `inputs`, or is named twice."""
    sources = [source for source in inputs if os.path.exists(source)]  # noqa: PTH110 (never raises)
    seen = set()
    for path in outputs:
        target = Path(os.path.realpath(path))
        if target in seen:
            raise InputError(f"{path}: two results would go to this file. Give each its own name.")
        seen.add(target)
        try:
            _check_output(path, target, sources)
        except OSError as error:
            raise InputError(
                f"{path}: cannot be written ({error.strerror}). Choose another place, or close "
                "the file if it is open."
            ) from None


def _check_output(path: Path, target: Path, sources: list[Path]) -> None:
    if not target.parent.is_dir():
        raise InputError(f"{path}: there is no folder {target.parent}. Create it first.")
    with suppress(FileNotFoundError):  # from Python 3.14, `exists` hides every other error too
        if not stat.S_ISREG(target.stat().st_mode):
            raise InputError(f"{path}: this is a folder or a device. Give the name of a file.")
        if same := [source for source in sources if target.samefile(source)]:
            raise InputError(
                f"{path}: writing it would overwrite the input {same[0]}. Choose another name."
            )
        target.open("ab").close()
    tempfile.TemporaryFile(dir=target.parent).close()  # an atomic write needs a file beside it
